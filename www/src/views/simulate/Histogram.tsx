import type { JSX } from "preact";
import type { Bar, Simulation } from "rmdp";
import type { Axis } from "../../chart/Chart";
import { ticks } from "../../chart/ticks";
import { clamp, count, formatNumber } from "../../ui/numbers";
import { around, WalkChart } from "./WalkChart";

/** Up to this many exact payoffs label the axis themselves. */
const FEW = 2;

function describe({ from, to, walks }: Bar): string {
  const payoff = from === to ? formatNumber(from) : `${formatNumber(from, 8)} to ${formatNumber(to, 8)}`;
  return `${payoff}: ${count(walks, "walk")}`;
}

/** How many walks had each payoff. An infinite one stands apart, at its end of the axis. */
export function Histogram({ found: { histogram, value } }: { found: Simulation }): JSX.Element {
  const ends = histogram.flatMap(({ from, to }) => [from, to]);
  const exact = histogram.filter(({ from, to }) => from === to && Number.isFinite(from)).map(({ from }) => from);
  const [least, most] = around([...ends, value?.lower ?? Number.NaN], exact.length > FEW ? 0.05 : exact.length / 8);
  const span = most - least;
  const width = Math.max(span / 100, 0.8 * Math.min(span / 4, ...exact.slice(1).map((at, i) => at - (exact[i] ?? 0))));
  const place = (payoff: number) => clamp(payoff, least - span / 4, most + span / 4);
  const infinite = [-Infinity, Infinity].filter((end) => ends.includes(end));
  const xRange: [number, number] = [
    ends.includes(-Infinity) ? least - span * 0.4 : least,
    ends.includes(Infinity) ? most + span * 0.4 : most,
  ];
  const tallest = 1.05 * Math.max(...histogram.map(({ walks }) => walks));
  const isFew = exact.length + infinite.length === histogram.length && exact.length <= FEW;

  function xAxis(length: number): Axis {
    const payoffs = [...(isFew ? exact : ticks([least, most], length / 4)), ...infinite];
    const labels = new Map(payoffs.map((payoff) => [place(payoff), formatNumber(payoff, isFew ? 4 : 8)]));
    return { range: xRange, ticks: [...labels.keys()], label: (tick) => labels.get(tick) ?? "" };
  }

  return (
    <WalkChart
      title="Walks by their payoff"
      description={histogram.map(describe).join("; ")}
      xAxis={xAxis}
      yRange={[0, tallest]}
      leastLevel={1}
    >
      {({ x, y }) => (
        <>
          {histogram.map((bar) => {
            const half = bar.from !== bar.to ? 0 : Number.isFinite(bar.from) ? width / 2 : span / 12;
            const [from, to] = [x(place(bar.from) - half), x(place(bar.to) + half)];
            const height = bar.walks && Math.max(1.5, y(0) - y(bar.walks));
            return (
              <rect
                key={bar.from}
                class="bar"
                x={from}
                y={y(0) - height}
                width={Math.max(1, to - from - 1)}
                height={height}
              >
                <title>{describe(bar)}</title>
              </rect>
            );
          })}
          {value && Number.isFinite(value.lower) && (
            <g class="value">
              <path d={`M${x(value.lower)} ${y(0)}V${y(tallest)}`} />
              <text x={x(value.lower)} y={y(tallest)} dy="-0.3em" text-anchor="middle">
                value
              </text>
            </g>
          )}
        </>
      )}
    </WalkChart>
  );
}
