import type { JSX } from "preact";
import { run } from "../../state/run";
import { showTab } from "../../state/workspace";
import { ModelPicture } from "./ModelPicture";

function watchWalk(): void {
  showTab("walks", "1");
  showTab("views", "simulate");
}

/** The model beside the automaton that is the policy's memory. */
export function AutomatonView(): JSX.Element {
  return (
    <div class="study stack scrolling">
      <div class="view-bar row">
        <p class="muted">The automaton is the policy's memory. Click its states.</p>
        {run.value?.isOneOperator && (
          <button type="button" onClick={watchWalk}>
            Watch a walk
          </button>
        )}
      </div>
      <ModelPicture />
    </div>
  );
}
