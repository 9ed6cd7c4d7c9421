import { signal } from "@preact/signals";
import type { Layout, Sketch } from "./types";
import type { FromLayoutWorker } from "./worker";

const KEPT_LAYOUTS = 16;

/** A first guess at the layout that is being sought. */
export const roughLayout = signal<Layout | undefined>(undefined);

const kept = new Map<string, Layout>();
let worker: Worker | undefined;
let queue: Promise<unknown> = Promise.resolve();

function askWorker(sketch: Sketch): Promise<Layout> {
  worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "layout" });
  const asked = worker;
  return new Promise((resolve, reject) => {
    asked.onmessage = ({ data: { layout, isRough } }: MessageEvent<FromLayoutWorker>) => {
      roughLayout.value = isRough ? layout : undefined;
      if (!isRough) resolve(layout);
    };
    asked.onerror = (event) => {
      event.preventDefault();
      asked.terminate();
      worker = undefined;
      roughLayout.value = undefined;
      reject(new Error("The graph could not be laid out."));
    };
    asked.postMessage(sketch);
  });
}

/** Lays out in a worker. An equal sketch gets the very same layout, so that the picture stays still. */
export function layOut(sketch: Sketch, signal?: AbortSignal): Promise<Layout> {
  const key = JSON.stringify(sketch);
  const result = queue.then(async () => {
    signal?.throwIfAborted();
    const layout = kept.get(key) ?? (await askWorker(sketch));
    kept.delete(key);
    kept.set(key, layout);
    for (const old of [...kept.keys()].slice(0, -KEPT_LAYOUTS)) kept.delete(old);
    return layout;
  });
  queue = result.catch(() => {});
  return result;
}
