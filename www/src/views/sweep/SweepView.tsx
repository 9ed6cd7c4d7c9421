import type { JSX } from "preact";
import { DoubleInput, wholeNumber } from "../../dials/NumberInput";
import { useNumber } from "../../dials/useNumber";
import { isStandIn, model } from "../../state/run";
import { field } from "../../state/workspace";
import { ProblemText } from "../../ui/ProblemText";
import { options, Select } from "../../ui/Select";
import { setting } from "../common/setting";
import { type Parameter, parametersOf } from "./parameters";
import { SweepResult } from "./SweepResult";
import { useSweep } from "./useSweep";
import "./sweep.css";

/** A model with more transitions is swept only on request, and at fewer points. */
const SMALL_TRANSITIONS = 5000;

const uncertainty = field("uncertainty");
const chosenParameter = setting("sweep");
/** The two ends, and then the parameter that they are for. */
const chosenRange = setting("sweepRange");

function rangeOf(parameter: Parameter): [number, number] {
  const [, from, to, id] = chosenRange.get()?.match(/^(\S+) (\S+) (.*)$/) ?? [];
  const range: [number, number] = [Number(from), Number(to)];
  return id === parameter.id && range.every(Number.isFinite) ? range : parameter.range;
}

function Sweep({
  parameter,
  parameters,
  isSmall,
}: {
  parameter: Parameter;
  parameters: Parameter[];
  isSmall: boolean;
}): JSX.Element {
  const range = rangeOf(parameter);
  const asked = {
    parameter: parameter.parameter,
    from: range[0],
    to: range[1],
    samples: isSmall ? 41 : 11,
    whole: parameter.isWhole,
  };
  // A whole number is often a size, and a range of the user's own may make the model huge.
  const isCheap = isSmall && (!parameter.isWhole || range === parameter.range);
  const { status, findings, refusal, start, cancel } = useSweep(asked, isCheap);

  const end = (label: string, at: 0 | 1): JSX.Element => (
    <span class="sweep-end">
      <span aria-hidden="true">{label}</span>
      <DoubleInput
        key={parameter.id}
        value={range[at]}
        name={label}
        text={String(range[at])}
        waits
        isFaulty={refusal !== undefined}
        objection={parameter.isWhole ? wholeNumber : undefined}
        onChange={(value) => chosenRange.set(`${rangeOf(parameter).with(at, value).join(" ")} ${parameter.id}`)}
      />
    </span>
  );
  return (
    <>
      <div class="view-bar sweep-bar row" data-sweep={status}>
        <label>
          Vary
          <Select value={parameter.id} onChoose={chosenParameter.set}>
            {options(parameters.map(({ id, title }) => [id, title]))}
          </Select>
        </label>
        {end("from", 0)}
        {end("to", 1)}
        {status !== "done" && (
          <button type="button" onClick={status === "running" ? cancel : start}>
            {status === "running" ? "Cancel the analysis" : "Start the analysis"}
          </button>
        )}
        {status === "running" && (
          <progress class="progress-line" aria-label="Progress of the analysis" value={findings?.progress ?? 0} />
        )}
      </div>
      {findings && <SweepResult findings={findings} parameter={parameter} range={range} isDone={status === "done"} />}
      {!findings && status !== "running" && (
        <p class="placeholder">
          {refusal ? (
            <ProblemText problem={{ message: refusal }} />
          ) : (
            `The analysis solves the model at ${asked.samples} points, for the worst, the nominal and the best case.`
          )}
        </p>
      )}
    </>
  );
}

/** The value of the initial state against a radius or a constant. */
export function SweepView(): JSX.Element | null {
  const radius = useNumber(uncertainty.value?.radius ?? "0");
  if (isStandIn.value || radius === undefined) return null;
  const parameters = model.value ? parametersOf(model.value, uncertainty.value?.kind, radius) : [];
  const parameter = parameters.find(({ id }) => id === chosenParameter.get()) ?? parameters[0];
  if (!parameter || !model.value) {
    return (
      <p class="placeholder">
        This model has nothing to vary. Give one of its numbers a name, as in <code>const slip = 0.1</code>, to see how
        the value depends on it.
      </p>
    );
  }
  return <Sweep parameter={parameter} parameters={parameters} isSmall={model.value.transitions <= SMALL_TRANSITIONS} />;
}
