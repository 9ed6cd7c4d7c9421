import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Axis, Scales } from "../chart/Chart";
import { ticks } from "../chart/ticks";
import { formatNumber } from "../ui/numbers";
import { type Line, type Plot, STOP_LABEL } from "./plot";

// What the plot on the page and the exported one have in common.

export interface PartProps {
  plot: Plot;
  scales: Scales;
}

export function levelsOf({ yRange, isLogarithmic }: Plot, most: number): Axis {
  const label = (tick: number) => formatNumber(isLogarithmic ? 10 ** tick : tick, 12);
  return { range: yRange, ticks: ticks(yRange, most, isLogarithmic ? 1 : 0), label };
}

/** As `x y`; null where the line has no value. */
export function pointsOf({ values }: Line, { plot: { steps }, scales: { x, y } }: PartProps): (string | null)[] {
  return values.map((value, at) => (value === null ? null : `${x(steps[at] ?? 0).toFixed(2)} ${y(value).toFixed(2)}`));
}

/** The lines over `children`, cut off at the axes, and the mark where a run stopped without a guarantee. */
export function Lines({ children, ...props }: PartProps & { children?: JSX.Element | false }): JSX.Element {
  const { lines, stop } = props.plot;
  const { x, y, left, right, top, bottom } = props.scales;
  const area = useId();
  const path = (points: (string | null)[]) =>
    points.map((point, at) => (point ? `${points[at - 1] ? "L" : "M"}${point}` : "")).join("");
  return (
    <>
      <clipPath id={area}>
        <rect x={left} y={top} width={right - left} height={bottom - top} />
      </clipPath>
      <g clip-path={`url(#${area})`}>
        {children}
        {lines.map((line) => (
          <path key={line.label} class={`line line-${line.kind}`} d={path(pointsOf(line, props))} />
        ))}
      </g>
      {stop && (
        <g class="stop" transform={`translate(${x(stop.step)} ${y(stop.value)})`}>
          <path d="M-5 -5l10 10m0 -10l-10 10" />
          <text
            y={y(stop.value) > (top + bottom) / 2 ? -15 : 15}
            dy="0.35em"
            text-anchor={x(stop.step) > (left + right) / 2 ? "end" : "start"}
          >
            {STOP_LABEL}
          </text>
        </g>
      )}
    </>
  );
}
