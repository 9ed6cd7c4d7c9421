import { computed, effect } from "@preact/signals";
import { request } from "../worker/client";
import { isLarge } from "./engine";
import { busy, model } from "./run";

/** The first screen is drawn by then, and nobody has found a file yet. */
const IDLE_MILLISECONDS = 500;

/**
 * Has the worker warm up while it would wait. Any other work ends that, until the next rest, but must wait for the
 * slice in hand. So there is none while the page `mustBeQuick`.
 */
export function warmUpWhenIdle(mustBeQuick: () => boolean): void {
  const isHeld = computed(mustBeQuick);
  effect(() => {
    // A large model has warmed the solver itself, and may need all the memory.
    if (busy.value || isHeld.value || model.value === null || isLarge()) return undefined;
    const rest = new AbortController();
    const timer = setTimeout(() => request("warmUp", undefined, rest).catch(() => {}), IDLE_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      rest.abort();
    };
  });
}
