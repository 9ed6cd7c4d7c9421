import type { JSX } from "preact";
import type { PropertyVerdict } from "rmdp";
import { run } from "../state/run";
import { WithCode } from "../ui/ProblemText";
import { Interval, Value } from "./Interval";
import { Remark } from "./Remark";
import { severalStarts } from "./start";

export function truthWord({ holds }: { holds?: boolean }): string {
  return holds === undefined ? "undecided" : String(holds);
}

/** Whether a threshold was decided by bounds that are worth showing. */
export function hasBounds({ lower, upper }: PropertyVerdict): boolean {
  return lower > -Infinity || upper < Infinity;
}

function Subject({ verdict }: { verdict: PropertyVerdict }): JSX.Element {
  if (verdict.isRange) return <>Values of the states in the filter</>;
  return (
    <>
      {verdict.isTruth ? "Holds in" : "Value in"} {severalStarts.value ?? "the initial state"}
    </>
  );
}

function Grounds({ verdict }: { verdict: PropertyVerdict }): JSX.Element {
  const isSettled = verdict.status === "converged";
  return (
    <Remark isGood={isSettled}>
      {isSettled ? (verdict.isTruth ? "Proved." : "Converged.") : verdict.explanation}
      {hasBounds(verdict) && (
        <>
          {verdict.isTruth ? " The value that is compared" : " The value"} lies in <Interval frame={verdict} />
        </>
      )}
    </Remark>
  );
}

/** The answer to a property that takes more than the run on screen. */
export function Judgement({ verdict }: { verdict: PropertyVerdict }): JSX.Element {
  const watched = run.value?.watched;
  return (
    <>
      <p class="result-heading small-print">
        <span class="clipped">
          <Subject verdict={verdict} />
        </span>
      </p>
      <p class="result-value">
        {verdict.isTruth ? <b class="settled">{truthWord(verdict)}</b> : <Value frame={verdict} />}
      </p>
      <Grounds verdict={verdict} />
      {watched && (
        <p class="verdict">
          <span>
            The pictures show: <WithCode text={watched} />.
          </span>
        </p>
      )}
    </>
  );
}
