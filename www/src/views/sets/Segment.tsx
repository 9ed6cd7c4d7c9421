import type { JSX } from "preact";
import { clamp } from "../../ui/numbers";
import { textWidth } from "../../ui/theme";
import { formatRange } from "../common/text";
import { Centre, type Drawing, type DrawingProps, Own, Pick, SuccessorLabel, WIDTH } from "./marks";

const [LEFT, RIGHT, Y] = [12, WIDTH - 12, 36];

function Segment({ action, side, own }: DrawingProps): JSX.Element | null {
  const [left, right] = action.successors;
  if (!left || !right) return null;
  const x = (probability: number): number => LEFT + probability * (RIGHT - LEFT);
  const [from, to] = [x(right.range[0]), x(right.range[1])];
  const label = `${right.name}: ${formatRange(right.range)}`;
  const half = textWidth(label, 12.5) / 2;
  return (
    <>
      <path class="simplex" d={`M${LEFT} ${Y - 7}v14M${LEFT} ${Y}H${RIGHT}M${RIGHT} ${Y - 7}v14`} />
      {[0.25, 0.5, 0.75].map((tick) => (
        <path key={tick} class="rule" d={`M${x(tick)} ${Y - 5}v10`} />
      ))}
      <rect class="region" x={from} y={Y - 8} width={Math.max(to - from, 1)} height={16} />
      <text x={clamp((from + to) / 2, half, WIDTH - half)} y={Y - 16} text-anchor="middle">
        {label}
      </text>
      {right.centre !== undefined && <Centre x={x(right.centre)} y={Y} />}
      <Pick x={x(right.probability)} y={Y} />
      {own && <Own x={x(own[1] ?? 0)} y={Y} />}
      <SuccessorLabel successor={left} side={side} anchor="start" x={LEFT - 6} y={Y + 27} />
      <SuccessorLabel successor={right} side={side} anchor="end" x={RIGHT + 6} y={Y + 27} />
    </>
  );
}

/** Two successors: the nearer a point is to an end, the likelier that successor. */
export const segment: Drawing = {
  Draw: Segment,
  height: () => 92,
  aimAt: (_action, _from, { x }) => [(RIGHT - x) / (RIGHT - LEFT), (x - LEFT) / (RIGHT - LEFT)],
};
