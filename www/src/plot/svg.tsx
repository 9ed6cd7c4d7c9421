import { Fragment, type JSX } from "preact";
import { Chart } from "../chart/Chart";
import chartStyles from "../chart/chart.css?inline";
import { ticks } from "../chart/ticks";
import { run } from "../state/run";
import { pictureFile } from "../ui/svgFile";
import { request } from "../worker/client";
import lineStyles from "./lines.css?inline";
import { Lines, levelsOf, type PartProps } from "./parts";
import { shownPlot } from "./shownPlot";

const SIZE = { width: 720, height: 420 };

function Legend({ plot: { lines, note }, scales: { left, right } }: PartProps): JSX.Element {
  return (
    <>
      {lines.map(({ label, kind }, at) => (
        <Fragment key={label}>
          <path class={`line line-${kind}`} d={`M${left + 150 * at} 24h28`} />
          <text class={`line-${kind}`} x={left + 150 * at + 36} y={29} fill="currentColor">
            {label}
          </text>
        </Fragment>
      ))}
      <text x={right} y={29} text-anchor="end">
        {note}
      </text>
    </>
  );
}

/** The plot of the open tab, as a file that stands alone. */
export async function plotAsSvg(): Promise<string> {
  const plot = shownPlot(await request("trace", undefined));
  const title = run.peek()?.words ?? "";
  const label = (step: number) => step.toLocaleString("en");
  const chart = (
    <Chart
      size={SIZE}
      description={title}
      em={14}
      margins={[3.4, 2.1, 4, 3.5]}
      xAxis={() => ({ range: plot.xRange, ticks: ticks(plot.xRange, 8, 1), label, name: "step" })}
      yAxis={() => levelsOf(plot, 8)}
    >
      {(scales) => (
        <>
          <Lines {...{ plot, scales }} />
          <Legend {...{ plot, scales }} />
        </>
      )}
    </Chart>
  );
  return pictureFile(title, SIZE, chartStyles + lineStyles, chart);
}
