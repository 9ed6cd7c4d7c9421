import { compactLayout } from "./compact";
import type { Layout, Sketch } from "./types";

/** Up to this many boxes and labels, a search finds a far tighter picture than layers give. */
const MAX_COMPACT_PARTS = 44;

/** A layout may be preceded by a rough one. */
export interface FromLayoutWorker {
  layout: Layout;
  isRough: boolean;
}

function send(layout: Layout, isRough: boolean): void {
  postMessage({ layout, isRough } satisfies FromLayoutWorker);
}

async function layOut(sketch: Sketch): Promise<Layout> {
  const parts = sketch.boxes.length + sketch.links.filter(({ label }) => label).length;
  if (!sketch.isLayered && parts <= MAX_COMPACT_PARTS) return compactLayout(sketch, (rough) => send(rough, true));
  // The first screen does without dagre.
  return (await import("./layered")).layeredLayout(sketch);
}

addEventListener("message", ({ data }: MessageEvent<Sketch>) => {
  layOut(data).then((layout) => send(layout, false), reportError);
});
