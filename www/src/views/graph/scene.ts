import type { GraphAction, GraphShape, GraphState } from "rmdp";
import { formatNumber } from "../../ui/numbers";
import { textWidth } from "../../ui/theme";
import type { Size } from "../../ui/useSize";
import { cutApart, namesAmong } from "../common/names";
import { formatProbability } from "../common/text";
import type { Sketch } from "../layout/types";

/** Font sizes, as in diagram.css. */
export const FONT = { name: 14, text: 12.5, small: 11.5 };
export const LINE = 15;
export const PILL_HEIGHT = 21;
const NAME_LETTERS = 22;

/** One action of one state. */
export interface Move {
  state: GraphState;
  position: number;
  action: GraphAction;
}

export type Figure = Size &
  (
    | { kind: "state"; state: GraphState; lines: string[] }
    | { kind: "action"; move: Move; name: string; reward: string }
    | { kind: "odds"; move: Move; successor: number; range: [number, number]; reward: string }
    | { kind: "corner"; move: Move; corner: number[]; lines: string[] }
    | { kind: "note"; text: string }
    | { kind: "start" }
  );

export interface Link {
  from: number;
  to: number;
  /** "stem" joins a state to its action or that to a corner, and "rest" stands for arrows that are left out. */
  kind: "start" | "stem" | "arrow" | "rest";
  move?: Move;
  /** Which of the action's successors it leads to, or which corner it belongs to. */
  successor?: number;
  corner?: number[];
  label?: Figure;
}

/** What is drawn, before it has a place. */
export interface Scene {
  shape: GraphShape;
  isGame: boolean;
  boxes: Figure[];
  links: Link[];
}

/** Widths go up in steps, so that a slightly different number leaves the layout as it is. */
export function roundUp(width: number, step = 8): number {
  return Math.ceil(width / step) * step;
}

/** Breaks a long name after its commas, as between a state's variables. */
function wrap(name: string): string[] {
  const lines: string[] = [];
  for (const part of name.split(/(?<=,)/)) {
    const last = lines.at(-1);
    const joins = last !== undefined && last.length + part.length <= NAME_LETTERS;
    lines.push(joins ? lines.pop() + part : part);
  }
  return lines;
}

export function stateSize(name: string, valueLines: number): Size & { lines: string[] } {
  const lines = wrap(name);
  const widths = lines.map((line) => textWidth(line, FONT.name, 600));
  const width = roundUp(Math.max(...widths, valueLines ? textWidth("▲ 0.00000", FONT.text) : 30) + 14, 4);
  return { lines, width, height: (lines.length + valueLines) * LINE + 11 };
}

function signed(reward = 0): string {
  return reward === 0 ? "" : `${reward > 0 ? "+" : ""}${formatNumber(reward)}`;
}

/** Does not follow the digits, so that the picture stays still while a reward is dragged. */
function roomFor(reward: string): string {
  return reward && "+".padEnd(Math.max(4, reward.length), "0");
}

function actionName({ state, position }: Move): string {
  return (
    cutApart(
      state.actions.map(({ name }) => name),
      18,
    )[position] ?? ""
  );
}

function actionFigure(move: Move, isGame: boolean): Figure {
  const { action, state } = move;
  // The only action of a state needs no name of ours.
  const name = state.actions.length === 1 && action.name === "#1" ? "" : actionName(move);
  const reward = signed(action.reward);
  const text = `${name} ${roomFor(reward)}`.trim();
  const size = text
    ? { width: roundUp(textWidth(text, FONT.text, 600) + (isGame ? 22 : 14), 4), height: PILL_HEIGHT }
    : { width: 12, height: 12 };
  return { kind: "action", move, name, reward, ...size };
}

function oddsFigure(move: Move, successor: number, isBare: boolean): Figure {
  const range = move.action.ranges[successor] ?? [0, 1];
  // An exact probability gets the room of a range too, so that the picture stays still when a radius leaves 0.
  const reward = signed(move.action.successorRewards?.[successor]);
  const width = textWidth(`0.00–0.000 ${roomFor(reward)}`.trim(), FONT.small) + 4;
  return { kind: "odds", move, successor, range, reward, width, height: (isBare ? 1 : 2) * (LINE - 1) };
}

function cornerFigure(move: Move, corner: number[], names: Map<number, string>): Figure {
  const lines = move.action.successors.flatMap((successor, at) =>
    corner[at]
      ? [
          `${formatProbability(corner[at])} ${names.get(successor)} ${signed(move.action.successorRewards?.[at])}`.trimEnd(),
        ]
      : [],
  );
  const width = roundUp(Math.max(0, ...lines.map((line) => textWidth(line, FONT.small))) + 12);
  return { kind: "corner", move, corner, lines, width, height: lines.length * (LINE - 1) + 7 };
}

function noteFigure(amount: number, noun: string): Figure {
  const text = `${amount.toLocaleString("en")} more ${noun}${amount === 1 ? "" : "s"}`;
  return { kind: "note", text, width: roundUp(textWidth(text, FONT.small) + 4), height: LINE };
}

/** A dot, or under an initial distribution the state's share of it. */
function startFigure({ initialProbability }: GraphState): Figure {
  if (initialProbability === undefined) return { kind: "start", width: 6, height: 6 };
  const text = `start ${formatNumber(initialProbability)}`;
  return { kind: "note", text, width: roundUp(textWidth(text, FONT.small) + 12), height: LINE };
}

/** A bare scene has no room for what the solver finds. */
export function sceneOf(shape: GraphShape, isGame: boolean, isBare: boolean, selected: number): Scene {
  const valueLines = isBare ? 0 : shape.hasEstimates ? 3 : 2;
  // The picture is read from its first box.
  const states = shape.states.toSorted((a, b) => Number(b.isInitial) - Number(a.isInitial));
  // A whole graph must not change with the selection.
  const reference = shape.isWhole ? 0 : states.findIndex(({ id }) => id === selected);
  const shortNames = namesAmong(
    states.map(({ name }) => name),
    NAME_LETTERS,
    Math.max(0, reference),
  );
  const boxes = states.map(
    (state, at): Figure => ({ kind: "state", state, ...stateSize(shortNames[at] ?? "", valueLines) }),
  );
  const boxOf = (id: number): number => states.findIndex((state) => state.id === id);
  const names = new Map(states.map(({ id }, at) => [id, shortNames[at] ?? ""]));
  const links: Link[] = [];

  function attach(from: number, figure: Figure, link: Omit<Link, "from" | "to">): number {
    const to = boxes.push(figure) - 1;
    links.push({ from, to, ...link });
    return to;
  }

  function addMove(from: number, move: Move): void {
    const { successors, moreSuccessors, corners, moreCorners } = move.action;
    const targets = successors.map(boxOf);
    const figure = actionFigure(move, isGame);
    const [only] = targets;
    const isSure = targets.length === 1 && !moreSuccessors;
    if (only !== undefined && only !== from && isSure) {
      links.push({ from, to: only, kind: "arrow", move, successor: 0, label: figure });
      return;
    }
    const hub = attach(from, figure, { kind: "stem", move });
    if (isGame && !isSure) {
      for (const corner of corners) {
        const box = attach(hub, cornerFigure(move, corner, names), { kind: "stem", move, corner });
        for (const [successor, to] of targets.entries()) {
          if (corner[successor]) links.push({ from: box, to, kind: "arrow", move, successor, corner });
        }
      }
      if (moreCorners) attach(hub, noteFigure(moreCorners, "corner"), { kind: "rest" });
    } else {
      for (const [successor, to] of targets.entries()) {
        const label = isSure ? undefined : oddsFigure(move, successor, isBare);
        links.push({ from: hub, to, kind: "arrow", move, successor, label });
      }
    }
    if (moreSuccessors) attach(hub, noteFigure(moreSuccessors, "successor"), { kind: "rest" });
  }

  for (const state of states) {
    const from = boxOf(state.id);
    if (state.isInitial) links.push({ from: boxes.push(startFigure(state)) - 1, to: from, kind: "start" });
    for (const [position, action] of state.actions.entries()) addMove(from, { state, position, action });
    if (state.moreActions && !isClosed(state)) attach(from, noteFigure(state.moreActions, "action"), { kind: "rest" });
  }
  for (const [from, to] of shape.entries) links.push({ from: boxOf(from), to: boxOf(to), kind: "rest" });
  return { shape, isGame, boxes, links };
}

/** Whether the state has actions, but none is drawn. */
export function isClosed({ actions, moreActions }: GraphState): boolean {
  return actions.length === 0 && moreActions > 0;
}

export function sketchOf({ boxes, links, isGame }: Scene, aspect: number): Sketch {
  const sizeOf = ({ width, height }: Size): Size => ({ width, height });
  return {
    boxes: boxes.map(sizeOf),
    links: links.map(({ from, to, kind, label }) => ({
      from,
      to,
      isStem: kind === "stem" || kind === "start",
      label: label && sizeOf(label),
    })),
    aspect,
    isLayered: isGame,
  };
}
