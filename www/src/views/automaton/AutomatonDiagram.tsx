import type { JSX } from "preact";
import { useEffect, useId } from "preact/hooks";
import { moveInRow } from "../../ui/keys";
import { textScale } from "../../ui/theme";
import type { Size } from "../../ui/useSize";
import { usePanZoom } from "../common/usePanZoom";
import { ZoomButtons } from "../common/ZoomButtons";
import type { Box, Layout } from "../layout/types";
import { BADGE_RADIUS, describeNode, LINE_HEIGHT, type Scene, type SceneEdge, type SceneNode } from "./scene";

/** Below the first scale the guards cannot be read. */
const COMFORTABLE_SCALES = [0.7, 1.3] as const;

function Frame({ box: { width, height }, inset = 0, ...rest }: { box: Box; inset?: number; class?: string }) {
  const [across, down] = [width - 2 * inset, height - 2 * inset];
  return <rect x={-across / 2} y={-down / 2} width={across} height={down} rx={11 - inset} {...rest} />;
}

function Arrow({ layout, links }: { layout: Layout; links: number[] }): JSX.Element {
  const routes = links.map((link) => layout.routes[link]);
  const [out, back] = routes;
  // The way out of a loop has no head, so its line goes on to where that would be.
  const path = back && out ? `${out.path}L${out.end.x} ${out.end.y}${back.path}` : out?.path;
  return (
    <>
      <path class="line" d={path} />
      <path class="head" d={routes.at(-1)?.head} />
    </>
  );
}

function Priority({ priority, x }: { priority: number; x: number }): JSX.Element {
  const side = 2 * BADGE_RADIUS - 2;
  return (
    <g class={priority % 2 === 0 ? "priority even" : "priority odd"} transform={`translate(${x} 0)`}>
      <rect x={-side / 2} y={-side / 2} width={side} height={side} rx={priority % 2 === 0 ? side / 2 : 2} />
      <text dy="0.35em">{priority}</text>
    </g>
  );
}

function Guard({ edge, layout }: { edge: SceneEdge; layout: Layout }): JSX.Element | null {
  const box = edge.labelBox === undefined ? layout.routes[edge.links[0] ?? 0]?.label : layout.boxes[edge.labelBox];
  if (!box) return null;
  return (
    <g class="guard" transform={`translate(${box.x} ${box.y})`}>
      <title>{edge.guard}</title>
      <Frame box={box} inset={1} />
      <text x={edge.priority === undefined ? 0 : -BADGE_RADIUS} dy="0.35em">
        {edge.text}
      </text>
      {edge.priority !== undefined && <Priority priority={edge.priority} x={box.width / 2 - BADGE_RADIUS - 1} />}
    </g>
  );
}

function NodeBox({ node: { name, lines, outcome }, box }: { node: SceneNode; box: Box }): JSX.Element {
  const top = (-LINE_HEIGHT * lines.length) / 2;
  return (
    <>
      <Frame box={box} class={outcome === false ? "frame avoid" : "frame"} />
      {outcome && <Frame box={box} inset={3.5} class="ring" />}
      <text class="name" y={top} dy="0.35em">
        {name}
      </text>
      {lines.map((line, at) => (
        <text key={line} y={top + LINE_HEIGHT * (at + 1)} dy="0.35em">
          {line}
        </text>
      ))}
    </>
  );
}

interface DiagramProps {
  scene: Scene;
  layout: Layout;
  viewport: Size;
  /** The memory of the selected state, and the edge that a walk has just taken. */
  current?: number;
  taken?: number;
  onChoose(node: number): void;
}

/** An automaton that pans and zooms, and whose nodes can be chosen. */
export function AutomatonDiagram({ scene, layout, viewport, current, taken, onChoose }: DiagramProps): JSX.Element {
  const prefix = useId();
  const boxOf = (node: number) => layout.boxes[node + 1] as Box;
  const panZoom = usePanZoom({
    content: layout,
    viewport,
    subject: layout,
    comfortable: [COMFORTABLE_SCALES[0], COMFORTABLE_SCALES[1] * textScale()],
    focus: boxOf(0),
    maxScale: 4,
  });
  const { x, y, scale } = panZoom.view;
  useEffect(() => {
    const box = current === undefined ? undefined : boxOf(current);
    if (box) panZoom.reveal(box, (Math.max(box.width, box.height) / 2) * scale);
  }, [current, layout]);

  function onKeyDown(event: KeyboardEvent): void {
    if (panZoom.handleKey(event) || !event.key.startsWith("Arrow")) return;
    const reached = scene.nodes.flatMap(({ isReached }, node) => (isReached ? node : []));
    const at = moveInRow(event.key, ["ArrowUp", "ArrowDown"], reached.indexOf(current ?? -1), reached.length);
    if (at === undefined) return;
    event.preventDefault();
    onChoose(reached[at] as number);
  }

  const start = layout.boxes[0] as Box;
  return (
    <>
      <div
        class={panZoom.isWhollyVisible ? "stage" : "stage can-pan"}
        role="listbox"
        tabIndex={0}
        aria-label="Memories of the automaton"
        aria-description="Up and down change the memory. Plus and minus zoom, 0 fits, and Shift with an arrow pans."
        aria-activedescendant={current === undefined ? undefined : `${prefix}-${current}`}
        onKeyDown={onKeyDown}
        {...panZoom.handlers}
      >
        <svg role="none" width={viewport.width} height={viewport.height}>
          <g class="diagram" transform={`translate(${x} ${y}) scale(${scale})`}>
            {/* biome-ignore lint/a11y/noAriaHiddenOnFocusable: nothing in it takes the focus */}
            <g aria-hidden="true">
              <circle class="start" cx={start.x} cy={start.y} r={3} />
              {scene.starts.map((link) => (
                <g key={link} class="link start">
                  <Arrow layout={layout} links={[link]} />
                </g>
              ))}
              {scene.edges.map(({ links }, at) => (
                <g key={links[0]} class={at === taken ? "link taken" : "link"}>
                  <Arrow layout={layout} links={links} />
                </g>
              ))}
              {scene.edges.map((edge, at) => (
                <g key={edge.links[0]} class={at === taken ? "taken" : undefined}>
                  <Guard edge={edge} layout={layout} />
                </g>
              ))}
            </g>
            {scene.nodes.map((node, at) => (
              <g
                key={node.name}
                id={`${prefix}-${at}`}
                class={node.isReached ? "state" : "unreached"}
                role="option"
                aria-selected={at === current}
                aria-disabled={!node.isReached}
                transform={`translate(${boxOf(at).x} ${boxOf(at).y})`}
                onClick={() => onChoose(at)}
              >
                <title>{describeNode(scene, at)}</title>
                <NodeBox node={node} box={boxOf(at)} />
              </g>
            ))}
          </g>
        </svg>
      </div>
      <ZoomButtons panZoom={panZoom} />
    </>
  );
}
