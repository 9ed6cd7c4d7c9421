import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Chart } from "../chart/Chart";
import { ticks } from "../chart/ticks";
import { goTo } from "../state/playback";
import { clamp } from "../ui/numbers";
import { textScale } from "../ui/theme";
import { useSize } from "../ui/useSize";
import { Lines, levelsOf, type PartProps, pointsOf } from "./parts";
import type { Plot } from "./plot";

/** Up to this many steps, each gets a dot. */
const MAX_DOTS = 25;

/** The room between the bounds, from where both are finite. */
function Band(props: PartProps): JSX.Element {
  const [lower = [], upper = []] = props.plot.lines.map((line) => pointsOf(line, props));
  const isBounded = (_: unknown, at: number) => lower[at] && upper[at];
  return <polygon class="band" points={[...lower.filter(isBounded), ...upper.filter(isBounded).reverse()].join(" ")} />;
}

/** A dot for each step of a short run, and for the step nearest to the pointer. */
function Dots({ plot, scales: { x, y, top, bottom }, pointed }: PartProps & { pointed?: number }): JSX.Element {
  const { steps, lines } = plot;
  const distances = pointed === undefined ? [] : steps.map((step) => Math.abs(step - pointed));
  const nearest = distances.indexOf(Math.min(...distances));
  const dots = lines.flatMap(({ kind, values }) => {
    const isDotted = steps.length <= MAX_DOTS && kind !== "precision" && kind !== "estimate";
    return values.map((value, at) => {
      if (value === null || y(value) < top || y(value) > bottom || !(isDotted || at === nearest)) return null;
      return <circle key={`${kind} ${at}`} class={`line-${kind}`} cx={x(steps[at] ?? 0)} cy={y(value)} r={2.5} />;
    });
  });
  return (
    <>
      {pointed !== undefined && <path class="pointer" d={`M${x(pointed)} ${top}V${bottom}`} />}
      {dots}
    </>
  );
}

/** Draws the plot to fill its place. A click goes back to the step under it. */
export function Convergence({ plot, description }: { plot: Plot; description: string }): JSX.Element {
  const [size, ref] = useSize();
  const [pointed, setPointed] = useState<number>();
  const range = plot.xRange;
  const label = (step: number) => (step === 0 ? "step 0" : step.toLocaleString("en"));
  return (
    <div ref={ref} class="plot">
      {size.height > 0 && (
        <Chart
          {...{ size, description }}
          em={Math.round(11.2 * textScale())}
          margins={[0.7, 1.6, 2, 1.5]}
          xAxis={(length) => ({ range, ticks: ticks(range, length / 5.4, 1), label })}
          yAxis={(length) => levelsOf(plot, (length + 2.7) / 2.2)}
          onPoint={(step) => setPointed(clamp(step, ...range))}
          onLeave={() => setPointed(undefined)}
          onPick={(step) => goTo(Math.round(clamp(step, ...range)))}
        >
          {(scales) => (
            <>
              <Lines {...{ plot, scales }}>{!plot.isLogarithmic && <Band {...{ plot, scales }} />}</Lines>
              <Dots {...{ plot, scales, pointed }} />
            </>
          )}
        </Chart>
      )}
    </div>
  );
}
