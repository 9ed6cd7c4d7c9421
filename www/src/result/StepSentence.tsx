import type { JSX } from "preact";
import { isAtEnd, isStepSpent } from "../state/playback";
import { frame, refusal } from "../state/run";
import { count } from "../ui/numbers";
import { narrate } from "./narration";
import "./result.css";

export function StepSentence(): JSX.Element {
  const shown = frame.value;
  if (!shown || refusal.value) return <p class="step-sentence row" />;
  if (shown.status === "converged" && shown.step > 0 && isAtEnd.value && !isStepSpent.value) {
    return (
      <p class="step-sentence row">
        <b>Solved</b>
        <span>It took {count(shown.step, "step")}. Press Step to watch from the start.</span>
      </p>
    );
  }
  return (
    <p class="step-sentence row">
      <b>{shown.step === 0 ? "Start" : `Step ${shown.step.toLocaleString("en")}`}</b>
      <span>{narrate(shown)}</span>
    </p>
  );
}
