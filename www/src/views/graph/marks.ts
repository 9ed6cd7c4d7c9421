import type { EventKind, Frame, StateValues } from "rmdp";
import type { Move } from "./scene";

/** What the solver has found, by the number of the state. */
export interface Findings {
  values: Map<number, StateValues>;
  /** What the last step did there. */
  marks: Map<number, string>;
  /** Whether the run has converged. */
  isSettled?: boolean;
  /** Where the robust and the nominal policy differ, and where a simulated walk stands. */
  differing?: ReadonlySet<number>;
  walker?: { state: number; action?: number } | null;
  /** The pinned action of a state, by their names. */
  pins?: ReadonlyMap<string, string>;
}

export const NO_FINDINGS: Findings = { values: new Map(), marks: new Map() };

export const UPDATED = "updated";

const MARKS: Partial<Record<EventKind, string>> = {
  "found-zero": "is 0",
  "found-one": "is 1",
  "found-infinite": "infinite",
  "bounded-above": "first bound",
  "bounded-below": "first bound",
  "solved-loop": "loop solved",
  "refined-gain": "narrowed",
  "fixed-policies": "policy check",
  swept: UPDATED,
};

export function findingsOf(states: StateValues[], { events, status }: Pick<Frame, "events" | "status">): Findings {
  const marks = new Map<number, string>();
  for (const { kind, states } of events) {
    const isRoutine = kind === "swept" || kind === "bounded-above" || kind === "bounded-below";
    for (const state of states) if (!isRoutine || !marks.has(state)) marks.set(state, MARKS[kind] ?? kind);
  }
  return { values: new Map(states.map((values) => [values.id, values])), marks, isSettled: status === "converged" };
}

/** The probability of the move, if the agent draws its action. */
export function chanceOf({ values }: Findings, { state, position }: Move): number | undefined {
  return values.get(state.id)?.mixture?.[position] || undefined;
}

export function isChosen(findings: Findings, move: Move | undefined): boolean {
  if (!move) return false;
  return findings.values.get(move.state.id)?.chosen === move.position || chanceOf(findings, move) !== undefined;
}

export function isPinned({ pins }: Findings, { state, action }: Move): boolean {
  return pins?.get(state.name) === action.name;
}

/** Whether a simulated walk takes the move next. */
export function isWalked({ walker }: Findings, { state, position }: Move): boolean {
  return walker?.state === state.id && walker.action === position;
}

export function pickOf({ values }: Findings, move: Move): number[] | undefined {
  return values.get(move.state.id)?.picks[move.position];
}

/** Whether the environment answers the move with this corner, where it has a choice. */
export function isPicked(findings: Findings, move: Move, corner: number[]): boolean {
  const pick = pickOf(findings, move);
  const isSame = corner.every((probability, at) => Math.abs(probability - (pick?.[at] ?? -1)) < 1e-9);
  return isSame && move.action.corners.length > 1;
}

/** Whether the move can be made without leaving its state's end component. */
export function staysInside({ values }: Findings, move: Move | undefined): boolean {
  return move !== undefined && values.get(move.state.id)?.stays[move.position] === true;
}
