import { computed } from "@preact/signals";
import { concealed } from "./modes";
import { isFormula, model } from "./run";
import { field, show, type Workspace } from "./workspace";

// The actions that the user has fixed. They go by names, which outlast edits that renumber the states.

export const pins = field("pins");
export const givenPolicy = field("policy");
/** A formula's pictures neither show nor take pins. */
const shownPins = computed(() => (isFormula.value ? [] : pins.value));
/** What an analysis is told of the user's own policy. */
export const ownPolicy = computed(() => ({ pins: shownPins.value, given: givenPolicy.value?.text }));
export const hasOwnPolicy = computed(() => shownPins.value.length > 0 || givenPolicy.value !== null);
const byState = computed(() => new Map(pins.value));

/** Whether the model has a choice to fix, and its value may be seen. */
export const canPin = computed(
  () => !concealed.value && !isFormula.value && !!model.value && model.value.choices > model.value.states,
);

export function pinOf(state: string): string | undefined {
  return byState.value.get(state);
}

export function setPins(chosen: Workspace["pins"]): void {
  show({ pins: chosen, policy: null });
}

export function givePolicy(policy: Workspace["policy"]): void {
  show({ pins: [], policy });
}

/** Pins an action in place of any other of its state, or frees the state if that action is pinned. */
export function togglePin(state: string, action: string): void {
  const others = pins.peek().filter(([name]) => name !== state);
  setPins(pinOf(state) === action ? others : [...others, [state, action]]);
}

/** Gives a state, or one of its actions, its new name. */
export function renameInPins(renamed: { state: string; action?: string }, to: string): void {
  function follow([state, action]: [string, string]): [string, string] {
    if (state !== renamed.state) return [state, action];
    return renamed.action === undefined ? [to, action] : [state, action === renamed.action ? to : action];
  }
  if (pins.peek().length > 0) show({ pins: pins.peek().map(follow) });
}
