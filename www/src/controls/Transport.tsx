import type { JSX } from "preact";
import { lastStep } from "../state/ending";
import {
  canMove,
  goTo,
  isStepSpent,
  runOrPause,
  SPEEDS,
  speed,
  stepBack,
  stepForward,
  wantedStep,
} from "../state/playback";
import { frame, running } from "../state/run";
import { Icon, type IconName } from "../ui/Icon";
import { options, Select } from "../ui/Select";
import "./controls.css";

interface MoveProps {
  name: string;
  icon: IconName;
  shortcut: string;
  /** Whether it leads nowhere. The button only fades, since disabling it would throw the keyboard's focus away. */
  isSpent: boolean;
  onClick: () => void;
}

function Move({ name, icon, shortcut, isSpent, onClick }: MoveProps): JSX.Element {
  return (
    <button
      type="button"
      class={isSpent ? "spent" : ""}
      title={`${name} (${shortcut})`}
      disabled={!canMove.value}
      onClick={onClick}
    >
      <Icon name={icon} />
      {name}
    </button>
  );
}

export function Transport(): JSX.Element {
  const [step, furthest] = [wantedStep.value, lastStep.value ?? frame.value?.furthest ?? 0];
  const isOpenEnded = frame.value !== null && lastStep.value === null;
  return (
    <div class="transport row-wrapping">
      <div class="moves">
        <Move name="Reset" icon="reset" shortcut="Home" isSpent={step === 0} onClick={() => goTo(0)} />
        <Move name="Back" icon="back" shortcut="←" isSpent={step === 0} onClick={stepBack} />
        <Move name="Step" icon="step" shortcut="→" isSpent={isStepSpent.value} onClick={stepForward} />
        <button
          type="button"
          class="primary run"
          title="Run or pause (Space)"
          disabled={!canMove.value}
          onClick={runOrPause}
        >
          <Icon name={running.value ? "pause" : "run"} />
          {running.value ? "Pause" : "Run"}
        </button>
      </div>
      <Select
        name="Speed"
        title="How fast Run plays"
        value={speed.value}
        onChoose={(chosen) => {
          speed.value = chosen;
        }}
      >
        {options(SPEEDS)}
      </Select>
      <input
        type="range"
        aria-label="History"
        aria-valuetext={`step ${step} of ${isOpenEnded ? "more than " : ""}${furthest}`}
        min={0}
        max={furthest}
        value={step}
        disabled={!canMove.value}
        onInput={({ currentTarget }) => goTo(currentTarget.valueAsNumber)}
      />
      <span class="step-count small-print" data-step={frame.value?.step}>
        {(frame.value?.step ?? 0).toLocaleString("en")} / {furthest.toLocaleString("en")}
        {isOpenEnded && "+"}
      </span>
    </div>
  );
}
