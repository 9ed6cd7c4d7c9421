import type { DrawnModel } from "rmdp";
import { ARROW_KEYS } from "../views/common/usePanZoom";
import type { Point } from "../views/layout/types";
import type { Aim, Pad } from "./Pad";
import { keyOf, type Spot } from "./spot";

const MOVE_STEP = 20;
/** The label that Target declares, where the query names none. */
const USUAL_TARGET = "goal";

/** What keys ask of the picture and of the form beside it. */
export interface Surroundings {
  /** A free place in sight for a new state. */
  freePlace(): Point;
  /** Puts the focus in the field of a probability. */
  typeOdds(spot: Spot): void;
}

export function targetLabel(pad: Pad): string {
  const [{ labels }, target] = [pad.model.value, pad.target.value];
  return labels.find((label) => label === target) ?? USUAL_TARGET;
}

/** The next of some positions, going round. From none, it is the first or the last. */
function turn(from: number | undefined, step: number, count: number): number {
  return ((from ?? (step > 0 ? -1 : 0)) + step + count) % count;
}

/** Left and right go from state to state. Up and down also visit the actions, in the order of the text. */
function neighbour({ states }: DrawnModel, from: Spot | undefined, { x, y }: Point): Spot | undefined {
  if (x) return { state: turn(from?.state, x, states.length) };
  const spots = states.flatMap(({ actions }, state) => [{ state }, ...actions.map((_, action) => ({ state, action }))]);
  const at = from && spots.findIndex((spot) => keyOf(spot) === keyOf({ ...from, successor: undefined }));
  return spots[turn(at, y, spots.length)];
}

function aimByKey(pad: Pad, aim: Aim, key: string, surroundings: Surroundings): boolean {
  const [names, arrow] = [pad.model.peek().states.map(({ name }) => name), ARROW_KEYS[key]];
  if (key === "Escape") pad.aim.value = undefined;
  else if (arrow)
    pad.aim.value = { ...aim, to: turn(aim.to ?? aim.from.state, arrow.x + arrow.y, names.length), typed: "" };
  else if (key === "Enter")
    void pad.act(aim.from, { connect: names[aim.to ?? -1] ?? aim.typed }, { at: surroundings.freePlace() });
  else if (key === "Backspace" || [...key].length === 1) {
    const typed = key === "Backspace" ? aim.typed.slice(0, -1) : aim.typed + key;
    // Only a whole name counts, or no new state could be called by the start of another's name.
    const to = names.indexOf(typed.trim());
    pad.aim.value = { ...aim, typed, to: to < 0 ? undefined : to };
  } else return false;
  return true;
}

function actOn(pad: Pad, spot: Spot, { key, shiftKey }: KeyboardEvent): boolean {
  const [state, arrow, letter] = [{ state: spot.state }, ARROW_KEYS[key], key.toLowerCase()];
  const [at, label] = [pad.positions.peek()[spot.state], targetLabel(pad)];
  if (arrow && shiftKey && at) pad.move(spot.state, { x: at.x + arrow.x * MOVE_STEP, y: at.y + arrow.y * MOVE_STEP });
  else if (key === "Enter" || key === "F2") pad.askForName({ ...spot, successor: undefined });
  else if (key === "Delete" || key === "Backspace") void pad.act(spot, "delete");
  else if (key === "Escape") pad.select(undefined);
  else if (letter === "a") pad.aim.value = { from: { ...spot, successor: undefined }, typed: "" };
  else if (letter === "s") void pad.act(state, "start");
  else if (letter === "t")
    void pad.act(state, { label: [label, !pad.model.peek().states[spot.state]?.labels.includes(label)] });
  else return false;
  return true;
}

/** Keeps a key for the name whose field is about to open, and tells whether it did. */
export function typeAhead(pad: Pad, event: KeyboardEvent): boolean {
  const { key, ctrlKey, metaKey } = event;
  if (!pad.mayAskForName() || ctrlKey || metaKey) return false;
  if ([...key].length === 1) pad.typedAhead += key;
  else if (pad.typedAhead && key === "Enter") pad.typedAhead += "\n";
  else if (pad.typedAhead && key === "Backspace") pad.typedAhead = pad.typedAhead.slice(0, -1);
  else return false;
  event.preventDefault();
  return true;
}

/** Tells whether the key was one of the drawing's. */
export function handleKey(pad: Pad, event: KeyboardEvent, surroundings: Surroundings): boolean {
  const [{ key }, model, spot, aim] = [event, pad.model.peek(), pad.selected.peek(), pad.aim.peek()];
  if (event.ctrlKey || event.metaKey || event.altKey || key === "Tab") return false;
  if (spot?.action !== undefined && !aim && /^[\d.[]$/.test(key)) {
    // The key is left to arrive in the field.
    surroundings.typeOdds(spot);
    return true;
  }
  const arrow = !event.shiftKey && ARROW_KEYS[key];
  if (aim) {
    if (!aimByKey(pad, aim, key, surroundings)) return false;
  } else if (arrow) pad.select(neighbour(model, spot, arrow));
  else if (key.toLowerCase() === "n") void pad.act(undefined, "addState", { at: surroundings.freePlace() });
  else if (!spot || !actOn(pad, spot, event)) return false;
  event.preventDefault();
  return true;
}
