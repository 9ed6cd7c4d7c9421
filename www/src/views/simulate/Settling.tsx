import type { JSX } from "preact";
import type { Average, Simulation } from "rmdp";
import type { Scales } from "../../chart/Chart";
import { count, formatNumber } from "../../ui/numbers";
import { around, WalkChart } from "./WalkChart";

function points({ x, y }: Scales, averages: Average[], errors: number): string {
  const point = ({ walks, mean, standardError = 0 }: Average) => [
    x(Math.log10(walks)),
    y(mean + errors * standardError),
  ];
  return averages.map(point).join(" ");
}

/** The mean of the first walks, against their number, within a band of two standard errors. */
export function Settling({ found: { settling, average, value } }: { found: Simulation }): JSX.Element {
  if (!Number.isFinite(average.mean)) {
    return <p class="placeholder">A walk that misses its target has an infinite payoff, so there is no finite mean.</p>;
  }
  const decades = Math.max(1, Math.log10(average.walks));
  const powers = Array.from({ length: Math.floor(decades) + 1 }, (_, power) => power);
  const target = value?.lower ?? Number.NaN;
  return (
    <WalkChart
      title="The mean, as walks are added"
      description={`It ends at ${formatNumber(average.mean)} after ${count(average.walks, "walk")}.`}
      xAxis={() => ({ range: [0, decades], ticks: powers, label: (power) => (10 ** power).toLocaleString("en") })}
      yRange={around([...settling.map(({ mean }) => mean), target], 0.15)}
    >
      {(scales) => (
        <>
          <polygon class="band" points={`${points(scales, settling, 2)} ${points(scales, settling.toReversed(), -2)}`}>
            <title>Two standard errors on either side</title>
          </polygon>
          {Number.isFinite(target) && (
            <g class="value">
              <path d={`M${scales.x(0)} ${scales.y(target)}H${scales.x(decades)}`} />
              <text x={scales.x(0)} y={scales.y(target)} dx="0.3em" dy="-0.4em">
                value
              </text>
            </g>
          )}
          <polyline class="mean" points={points(scales, settling, 0)} />
        </>
      )}
    </WalkChart>
  );
}
