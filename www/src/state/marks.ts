import { effect, signal } from "@preact/signals";
import { run } from "./run";

// What a comparison and a simulation show on the graph and the grid. States go by their numbers.

/** The states in which the robust and the nominal policy differ. */
export const differing = signal<ReadonlySet<number>>(new Set());

/**
 * Where a simulated walk stands, the position among that state's actions of the one that it takes next, and the
 * position of the automaton's edge by which it came.
 */
export const walker = signal<{ state: number; action?: number; edge?: number } | null>(null);

// Another run may number its states otherwise.
effect(() => {
  void run.value;
  differing.value = new Set();
  walker.value = null;
});
