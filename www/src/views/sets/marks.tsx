import type { JSX } from "preact";
import type { Side, SuccessorTerm } from "rmdp";
import { formatNumber } from "../../ui/numbers";
import { textWidth } from "../../ui/theme";
import { SIDE_MARKS } from "../common/text";
import type { Point } from "../common/usePanZoom";
import type { ShownAction } from "../common/useUpdate";

/** Every picture of a set is this wide. */
export const WIDTH = 360;

const FAR = 100;

/** Two labels share the width. */
const LABEL_WIDTH = 150;

export interface DrawingProps {
  action: ShownAction;
  /** The bound that the successors' values are; absent if they are biases. */
  side?: Side;
  /** The reader's own pick. */
  own?: number[];
}

/** One way to draw a set. */
export interface Drawing {
  Draw(props: DrawingProps): JSX.Element | null;
  height(successors: number): number;
  /** The distribution that a drag from one point to another asks for. It may lie outside the set. */
  aimAt(action: ShownAction, from: Point, to: Point, present: number[]): number[];
}

/** Sets one probability. The others make room, each as far as its range lets it. */
export function withProbability(
  { successors }: ShownAction,
  present: number[],
  position: number,
  wanted: number,
): number[] {
  const [least = 0, most = 1] = successors[position]?.range ?? [];
  const change = wanted - (present[position] ?? 0);
  // The member that is nearest to a point far out is the set's end in that direction.
  if (wanted <= least + 1e-12 || wanted >= most - 1e-12)
    return present.map((probability, at) => (at !== position ? probability : wanted > (least + most) / 2 ? FAR : -FAR));
  const rooms = successors.map(({ range }, at) =>
    at === position ? 0 : Math.abs((present[at] ?? 0) - range[change > 0 ? 0 : 1]),
  );
  const total = rooms.reduce((sum, room) => sum + room) || 1;
  return present.map((probability, at) =>
    at === position ? wanted : probability - (change * (rooms[at] ?? 0)) / total,
  );
}

export function Own({ x, y }: Point): JSX.Element {
  return <circle class="own" cx={x} cy={y} r={6} />;
}

export function Pick({ x, y }: Point): JSX.Element {
  return <path class="pick" d={`M${x} ${y - 6}l6 6l-6 6l-6 -6z`} />;
}

export function Centre({ x, y }: Point): JSX.Element {
  return <circle class="centre" cx={x} cy={y} r={3.5} />;
}

interface SuccessorLabelProps extends Point {
  successor: SuccessorTerm;
  side?: Side;
  anchor: "start" | "middle" | "end";
}

/** A successor's name, and under it what it is worth. */
export function SuccessorLabel({ successor, side, anchor, x, y }: SuccessorLabelProps): JSX.Element {
  const { name, value, reward } = successor;
  const room = anchor === "middle" ? 2 * LABEL_WIDTH : LABEL_WIDTH;
  const fontSize = Math.max(8, Math.min(12.5, (12.5 * room) / textWidth(name, 12.5, 600)));
  return (
    <text x={x} y={y} text-anchor={anchor}>
      <tspan class="name" font-size={fontSize}>
        {name}
      </tspan>
      <tspan class={side ?? "faint"} x={x} dy={15}>
        {side ? SIDE_MARKS[side] : "bias"} {formatNumber(value)}
        {reward ? `, reward ${formatNumber(reward)}` : ""}
      </tspan>
    </text>
  );
}
