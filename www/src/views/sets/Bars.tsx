import type { JSX } from "preact";
import { clamp } from "../../ui/numbers";
import { textWidth } from "../../ui/theme";
import { formatProbability, formatRange } from "../common/text";
import type { ShownAction } from "../common/useUpdate";
import { Centre, type Drawing, type DrawingProps, Own, Pick, WIDTH, withProbability } from "./marks";

const ROW = 21;
const TOP = 26;
const RANGE_WIDTH = 92;

function barsHeight(successors: number): number {
  return TOP + successors * ROW;
}

/** Where the bars start, and the probability at which they end. */
function axisOf({ successors }: ShownAction): { left: number; end: number; length: number } {
  const left = Math.min(WIDTH / 2, Math.max(...successors.map(({ name }) => textWidth(name, 12.5))) + 12);
  const greatest = Math.max(...successors.map(({ range }) => range[1]));
  const end = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5].find((end) => greatest <= end) ?? 1;
  return { left, end, length: WIDTH - RANGE_WIDTH - left };
}

function Bars({ action, own }: DrawingProps): JSX.Element {
  const { successors } = action;
  const { left, end, length } = axisOf(action);
  const x = (probability: number): number => left + (probability / end) * length;
  return (
    <>
      {[0, end / 2, end].map((tick) => (
        <g key={tick}>
          <path class="rule" d={`M${x(tick)} ${TOP - 10}V${barsHeight(successors.length) - 6}`} />
          <text class="faint" x={x(tick)} y={11} text-anchor="middle">
            {formatProbability(tick)}
          </text>
        </g>
      ))}
      {successors.map(({ name, range, centre, probability }, at) => (
        <g key={at} transform={`translate(0 ${TOP + at * ROW + 2})`}>
          <text
            x={left - 10}
            y={4}
            text-anchor="end"
            textLength={textWidth(name, 12.5) > left - 10 ? left - 10 : undefined}
            lengthAdjust="spacingAndGlyphs"
          >
            {name}
          </text>
          <rect class="region" x={x(range[0])} y={-6} width={Math.max(x(range[1]) - x(range[0]), 1)} height={12} />
          {centre !== undefined && <Centre x={x(centre)} y={0} />}
          <Pick x={x(probability)} y={0} />
          {own && <Own x={x(own[at] ?? 0)} y={0} />}
          <text class="faint" x={WIDTH} y={4} text-anchor="end">
            {formatRange(range)}
          </text>
        </g>
      ))}
    </>
  );
}

/** Any number of successors: the range of each probability. A drag stays with the bar on which it began. */
export const bars: Drawing = {
  Draw: Bars,
  height: barsHeight,
  aimAt(action, from, to, present) {
    const { left, end, length } = axisOf(action);
    const row = clamp(Math.round((from.y - TOP - 2) / ROW), 0, present.length - 1);
    return withProbability(action, present, row, ((to.x - left) / length) * end);
  },
};
