import type { JSX } from "preact";
import type { Outcome } from "../../state/useTask";
import { ProblemText } from "../../ui/ProblemText";
import "./study.css";

/** That an analysis is under way, or why it has no findings. */
export function Waiting({ outcome, doing }: { outcome: Outcome<unknown>; doing: string }): JSX.Element | null {
  if (outcome.isBusy) {
    return (
      <div class="study-waiting">
        <progress class="progress-line" aria-label={doing} />
        {outcome.found === undefined && <p class="muted">{doing}…</p>}
      </div>
    );
  }
  if (!outcome.refusal) return null;
  return (
    <p class="study-refusal" role="alert">
      <ProblemText problem={{ message: outcome.refusal }} />
    </p>
  );
}
