import { effect } from "@preact/signals";
import { request } from "../worker/client";
import { isLarge } from "./engine";
import { busy, model } from "./run";

/** The first screen is drawn by then, and nobody has found a file yet. */
const IDLE_MILLISECONDS = 500;

/** Has the worker warm up while it would wait. Any other work ends that, until the next rest. */
export function warmUpWhenIdle(): void {
  effect(() => {
    // A large model has warmed the solver itself, and may need all the memory.
    if (busy.value || model.value === null || isLarge()) return undefined;
    const rest = new AbortController();
    const timer = setTimeout(() => request("warmUp", undefined, rest).catch(() => {}), IDLE_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      rest.abort();
    };
  });
}
