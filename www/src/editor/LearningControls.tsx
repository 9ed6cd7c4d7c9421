import type { JSX } from "preact";
import type { SetKind, SupportKind } from "rmdp";
import { DoubleInput } from "../dials/NumberInput";
import { built, outline, refusal } from "../state/run";
import { chooseForTable, tableChoices, USUAL_CONFIDENCE } from "../state/table";
import { formatNumber } from "../ui/numbers";
import { options, Picker } from "../ui/Select";
import "./reading.css";

/** A confidence matters by its nines, so the slider has stops and no even scale. */
const STOPS = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.925, USUAL_CONFIDENCE, 0.975, 0.99, 0.995, 0.999, 0.9999];
const SETS: Record<SetKind, string> = { interval: "Intervals", l1: "L1 balls", point: "None: frequencies" };
const SUPPORTS: Record<SupportKind, string> = { listed: "Those listed", any: "Any state", unseen: "An unseen one too" };

function isLearnt(): boolean {
  if (refusal.value?.of !== "model") return built.value?.table?.guarantee !== undefined;
  // One of these choices may be the cause of the refusal, and must stay within reach.
  const { confidence, sets, support } = tableChoices.value;
  return outline.value?.syntaxes.includes("csv") === true && (confidence ?? sets ?? support) !== undefined;
}

/** How observations become sets. Nothing for any other model. */
export function LearningControls(): JSX.Element | null {
  if (!isLearnt()) return null;
  const { confidence = USUAL_CONFIDENCE, sets = "interval", support = "listed" } = tableChoices.value;
  const stops = [...new Set([...STOPS, confidence])].sort((a, b) => a - b);
  const percent = `${formatNumber(100 * confidence, 12)}%`;
  const isExact = sets === "point";
  return (
    <div class="learning">
      <div class="confidence" title="The probability that all sets hold the true distributions at once">
        <b>Confidence</b>
        <input
          type="range"
          aria-label="Confidence"
          aria-valuetext={percent}
          min={0}
          max={stops.length - 1}
          value={stops.indexOf(confidence)}
          disabled={isExact}
          onInput={({ currentTarget }) => chooseForTable({ confidence: stops[currentTarget.valueAsNumber] })}
        />
        <DoubleInput
          value={isExact ? Number.NaN : confidence}
          name="Level of confidence"
          text={isExact ? "none" : String(confidence)}
          disabled={isExact}
          objection={({ value }) =>
            value > 0 && value < 1 ? undefined : "Type a number between 0 and 1, such as 0.95."
          }
          onChange={(value) => chooseForTable({ confidence: value })}
        />
      </div>
      <div class="reading-fields">
        <Picker
          class="reading-field"
          name="Sets from the data"
          hint="What the observations of an action become"
          value={sets}
          onChoose={(chosen) => chooseForTable({ sets: chosen })}
        >
          {options(Object.entries(SETS))}
        </Picker>
        <Picker
          class="reading-field"
          name="Possible successors"
          hint="Whether an action can also lead to a state that the table never lists for it, or to an unseen one that is the worst"
          value={support}
          disabled={isExact}
          onChoose={(chosen) => chooseForTable({ support: chosen })}
        >
          {options(Object.entries(SUPPORTS))}
        </Picker>
      </div>
    </div>
  );
}
