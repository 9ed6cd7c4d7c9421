import type { ComponentChildren, JSX } from "preact";
import { Fragment } from "preact";
import { clamp, formatNumber } from "../ui/numbers";
import { textScale, textWidth } from "../ui/theme";
import type { Size } from "../ui/useSize";
import type { Range } from "./ticks";
import "./chart.css";

export interface Axis {
  range: Range;
  ticks: number[];
  label?: (tick: number) => string;
  name?: string;
}

/** From a chart's numbers to its pixels, and the edges of the area between its axes. */
export interface Scales extends Record<"em" | "left" | "right" | "top" | "bottom", number> {
  x(value: number): number;
  y(value: number): number;
}

interface ChartProps {
  /** The chart in words, unless what holds it has them. */
  description?: string;
  class?: string;
  size: Size;
  /** The size of the text, in which the margins and the lengths of the axes are measured. */
  em?: number;
  /** The labels of the levels are added to the left one. */
  margins: [top: number, right: number, bottom: number, left: number];
  xAxis: (length: number) => Axis;
  yAxis: (length: number) => Axis;
  /** Those of ∞ and −∞ that get a level of their own, beyond the range. */
  infinities?: number[];
  /** Told the value on the x-axis under the pointer. */
  onPoint?: (value: number) => void;
  onLeave?: () => void;
  onPick?: (value: number) => void;
  children: (scales: Scales) => ComponentChildren;
}

/** How far the level of an infinity lies from the range. */
const INFINITY_EMS = 1.6;

/** Browsers draw nothing of a path that leads astronomically far out. */
function shareOf(value: number, [from, to]: Range): number {
  return clamp((value - from) / (to - from), -1e3, 1e3);
}

function labelOf({ label }: Axis, tick: number): string {
  return label ? label(tick) : formatNumber(tick, 8);
}

/** Two axes, and what `children` draws between them. */
export function Chart(props: ChartProps): JSX.Element {
  const { size, em = 12 * textScale(), margins, xAxis, yAxis, infinities = [], onPoint, onPick, children } = props;
  const roomFor = (infinity: number) => (infinities.includes(infinity) ? INFINITY_EMS * em : 0);
  const [top, bottom] = [margins[0] * em + roomFor(Infinity), size.height - margins[2] * em];
  const base = bottom - roomFor(-Infinity);
  const up = yAxis((base - top) / em);
  const left = margins[3] * em + Math.max(0, ...up.ticks.map((level) => textWidth(labelOf(up, level), em)));
  const right = size.width - margins[1] * em;
  const along = xAxis((right - left) / em);

  const x = (value: number): number => left + shareOf(value, along.range) * (right - left);
  function y(value: number): number {
    if (Number.isFinite(value)) return base - shareOf(value, up.range) * (base - top);
    return value > 0 ? top - INFINITY_EMS * em : base + INFINITY_EMS * em;
  }
  function valueUnder({ clientX, currentTarget }: MouseEvent): number {
    const share = (clientX - (currentTarget as Element).getBoundingClientRect().left - left) / (right - left);
    return along.range[0] + share * (along.range[1] - along.range[0]);
  }
  const point = onPoint && ((event: PointerEvent) => onPoint(valueUnder(event)));

  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: a click is only a short cut to what a slider does
    <svg
      role="img"
      aria-label={props.description}
      aria-hidden={props.description === undefined}
      {...size}
      class={`chart ${props.class ?? ""}`}
      font-size={em}
      onPointerMove={point}
      onPointerDown={point}
      onPointerLeave={props.onLeave}
      onClick={onPick && ((event) => onPick(valueUnder(event)))}
    >
      {[...up.ticks, ...infinities].map((level) => (
        <Fragment key={level}>
          <path class="rule" d={`M${left} ${y(level)}H${right}`} />
          <text x={left - 5} y={y(level)} dy="0.35em" text-anchor="end">
            {labelOf(up, level)}
          </text>
        </Fragment>
      ))}
      {along.ticks.map((tick) => (
        <Fragment key={tick}>
          <path class="axis" d={`M${x(tick)} ${bottom}v4`} />
          <text x={x(tick)} y={bottom + em * 1.35} text-anchor="middle">
            {labelOf(along, tick)}
          </text>
        </Fragment>
      ))}
      <path class="axis" d={`M${left} ${bottom}H${right}`} />
      <text class="name" x={(left + right) / 2} y={bottom + em * 2.6} text-anchor="middle">
        {along.name}
      </text>
      <text class="name" transform="rotate(-90)" x={-(top + bottom) / 2} y={em * 1.4} text-anchor="middle">
        {up.name}
      </text>
      {children({ x, y, em, left, right, top, bottom })}
    </svg>
  );
}
