import type { JSX } from "preact";
import { roughLayout } from "../layout/client";
import { around } from "./Diagram";
import "./outline.css";

/** The boxes and lines of a graph, for as long as a slow machine takes to lay it out. */
export function Outline(): JSX.Element | null {
  const layout = roughLayout.value;
  if (!layout) return null;
  return (
    <div class="graph-outline stack">
      <svg aria-hidden="true" viewBox={`0 0 ${layout.width} ${layout.height}`}>
        {layout.routes.map(({ path }, at) => (
          <path key={at} d={path} />
        ))}
        {layout.boxes.map((box, at) => (
          <rect key={at} {...around(box)} rx={9} transform={`translate(${box.x} ${box.y})`} />
        ))}
      </svg>
      <p class="placeholder">Arranging the graph…</p>
    </div>
  );
}
