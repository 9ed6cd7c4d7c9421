import type { ComponentChildren, JSX } from "preact";
import type { Simulation } from "rmdp";
import { Enclosed } from "../../ui/Enclosed";
import { count, formatNumber } from "../../ui/numbers";
import { Histogram } from "./Histogram";
import { Settling } from "./Settling";

interface ManyWalksProps {
  found: Simulation;
  isBusy: boolean;
  /** What else can be done with these walks. */
  children: ComponentChildren;
}

/** What the walks earned, and their mean beside the value. */
export function ManyWalks({ found, isBusy, children }: ManyWalksProps): JSX.Element {
  const { average, value, meanSteps, cutOff, ending } = found;
  return (
    <>
      <div class="study-text" aria-busy={isBusy}>
        <p class="walks-summary" data-mean={average.mean}>
          The mean of {count(average.walks, "walk")} is <b>{formatNumber(average.mean)}</b>
          {average.standardError !== undefined && (
            <span title="One standard error"> ± {formatNumber(average.standardError, 2)}</span>
          )}
          .{" "}
          {value && (
            <span class="chosen-text">
              The value is <Enclosed value={value} />.
            </span>
          )}
        </p>
      </div>
      <div class="study-charts" aria-busy={isBusy}>
        <Histogram found={found} />
        <Settling found={found} />
      </div>
      <div class="study-text">
        <p class="small-print">
          Moves per walk: {meanSteps < 100 ? formatNumber(meanSteps, 3) : Math.round(meanSteps).toLocaleString("en")}.{" "}
          {cutOff > 0 && ending} {children}
        </p>
      </div>
    </>
  );
}
