import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { SweepChange, SweepFindings, SweepSample } from "rmdp";
import { clamp, count, formatBound, formatNumber } from "../../ui/numbers";
import { ProblemText } from "../../ui/ProblemText";
import { useSize } from "../../ui/useSize";
import { Key, Legend } from "../common/Legend";
import { shorten } from "../common/text";
import type { Parameter } from "./parameters";
import { SERIES, SweepChart } from "./SweepChart";

const MAX_SWITCHES = 3;
const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  Home: -Infinity,
  End: Infinity,
};

interface ResultProps {
  findings: SweepFindings;
  parameter: Parameter;
  range: [number, number];
  isDone: boolean;
}

function interval([lower, upper]: [number, number]): string {
  return lower === upper && formatBound(lower, "lower") === formatBound(upper, "upper")
    ? formatBound(lower, "lower")
    : `[${formatBound(lower, "lower")}, ${formatBound(upper, "upper")}]`;
}

function inWords({ parameter, values, problem }: SweepSample): string {
  const parts = values ? SERIES.map(({ key, title }) => `${title} ${interval(values[key])}`).reverse() : [problem];
  return `${parameter}: ${parts.join(", ")}`;
}

/** Only the digits on which both ends agree, or the two ends. */
function place({ after, by }: SweepChange, isWhole: boolean): string {
  if (isWhole) return `from ${by}`;
  const digits = [3, 2].find((digits) => formatNumber(after, digits) === formatNumber(by, digits));
  return `at about ${formatNumber(digits ? by : (after + by) / 2, digits ?? 3)}`;
}

function Changes({ findings, parameter, isDone }: ResultProps): JSX.Element | null {
  const { changes, moreChanges, isBestCase } = findings;
  const policy = `The ${isBestCase ? "best" : "worst"}-case policy`;
  if (changes.length === 0)
    return isDone ? <p class="muted">{policy} shows no change that matters to this value.</p> : null;
  return (
    <>
      <ol class="sweep-changes bare-list" aria-label={`${policy} changes`}>
        {changes.map((change, at) => (
          <li key={at}>
            <span class="badge">{at + 1}</span>
            <span>
              {at === 0 ? `${policy} changes` : "And"} {place(change, parameter.isWhole)}
              {change.switches.slice(0, MAX_SWITCHES).map(([state, from, to], at) => (
                <span key={state}>
                  {at === 0 ? ": " : "; "}in <b>{shorten(state, 40)}</b> from {from} to <b class="chosen-text">{to}</b>
                </span>
              ))}
              {change.switches.length > MAX_SWITCHES &&
                `; and in ${count(change.switches.length - MAX_SWITCHES, "more state")}`}
              .
            </span>
          </li>
        ))}
      </ol>
      {moreChanges && <p class="muted">There are more changes. Narrow the range to see them.</p>}
    </>
  );
}

/** The chart of a sweep, the numbers at one point of it, and the changes of policy. */
export function SweepResult(props: ResultProps): JSX.Element {
  const { findings, parameter, range } = props;
  const { samples } = findings;
  const [size, ref] = useSize();
  const [wanted, setWanted] = useState(parameter.current);
  const distances = samples.map((sample) => Math.abs(sample.parameter - wanted));
  const at = distances.indexOf(Math.min(...distances));
  const pointed = samples[at];
  const invalid = samples.filter(({ problem }) => problem !== undefined);
  const firstInvalid = pointed?.problem === undefined ? invalid[0] : pointed;

  function onKeyDown(event: KeyboardEvent): void {
    const step = KEY_STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    setWanted(samples[clamp(at + step, 0, samples.length - 1)]?.parameter ?? wanted);
  }

  return (
    <>
      <div
        ref={ref}
        class="viewport"
        role="slider"
        tabIndex={0}
        aria-label={`Values against ${parameter.title}`}
        aria-valuemin={range[0]}
        aria-valuemax={range[1]}
        aria-valuenow={pointed?.parameter ?? range[0]}
        aria-valuetext={pointed && inWords(pointed)}
        onKeyDown={onKeyDown}
      >
        {size.height > 0 && <SweepChart {...props} size={size} pointed={pointed} onPoint={setWanted} />}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <section class="sweep-notes" aria-label="Findings of the analysis" tabIndex={0}>
        <Legend>
          <li>
            <b>
              At {parameter.title} = {pointed ? formatNumber(pointed.parameter, 6) : "…"}
            </b>
          </li>
          {SERIES.toReversed().map(({ key, title }) => (
            <Key key={key} sample={<path class={`series ${key}`} d="M1 7h22" />}>
              {title} <span class="reading">{pointed?.values ? interval(pointed.values[key]) : "–"}</span>
            </Key>
          ))}
        </Legend>
        <Changes {...props} />
        {firstInvalid && (
          <p class="muted">
            No value at {count(invalid.length, "point")}. At {formatNumber(firstInvalid.parameter, 6)}:{" "}
            <ProblemText problem={{ message: firstInvalid.problem ?? "" }} />
          </p>
        )}
      </section>
    </>
  );
}
