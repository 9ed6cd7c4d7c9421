import { computed } from "@preact/signals";
import type { JSX } from "preact";
import type { GraphRequest } from "rmdp";
import { canPin, togglePin } from "../../state/pins";
import { selectedState } from "../../state/run";
import { useReply } from "../../state/useReply";
import { workspace } from "../../state/workspace";
import { count } from "../../ui/numbers";
import { setting } from "../common/setting";
import { isUnsolved } from "../common/unsolved";
import { GraphCanvas } from "./GraphCanvas";
import { GraphLegend } from "./GraphLegend";
import type { Move } from "./scene";
import { useNumbers } from "./useNumbers";
import { useFindings } from "./usePicture";

/** In states plus arrows. The solver caps them at what can be laid out. */
const USUAL = { wholeBudget: 36, nearBudget: 15 };
const WIDE = { wholeBudget: 1000, nearBudget: 90 };

const extent = setting("graph");
const isDrawn = computed(() => workspace.value.places.length > 0);

function budgets(): typeof USUAL {
  return extent.get() === "wide" ? WIDE : USUAL;
}

/** The part of the model that the graph shows. */
export function graphRequest(): GraphRequest {
  // What was drawn by hand is shown as it was drawn.
  const { wholeBudget } = isDrawn.value ? WIDE : budgets();
  return { ...budgets(), wholeBudget, around: selectedState.value, asGame: false };
}

function pin({ state, action }: Move): void {
  togglePin(state.name, action.name);
}

/** `withOneMemory`, a product is drawn as its model, with the values and the policy of the selected state's memory. */
export function GraphView({ withOneMemory }: { withOneMemory?: boolean }): JSX.Element {
  const { value: shape } = useReply("graphShape", { ...graphRequest(), withOneMemory }, "run");
  const findings = useFindings(shape);
  const { onNumber, tools } = useNumbers(shape);
  const onAction = canPin.value && !isUnsolved.value ? pin : undefined;
  if (!shape) return <div class="viewport" aria-busy="true" />;
  const isWide = extent.get() === "wide";
  return (
    <>
      {(isWide || !shape.isWhole) && (
        <div class="view-bar row">
          <p class="muted">
            {shape.isWhole ? "All" : `Around the selected state: ${shape.states.length} of`}{" "}
            {count(shape.size.states, "state")}
          </p>
          <button type="button" onClick={() => extent.set(isWide ? "near" : "wide")}>
            {isWide ? "Show less" : shape.canBeWhole ? "Show all" : "Show more"}
          </button>
        </div>
      )}
      <GraphCanvas
        shape={shape}
        findings={findings}
        label="States of the graph"
        onNumber={onNumber}
        onAction={onAction}
      >
        {tools}
      </GraphCanvas>
      <GraphLegend shape={shape} findings={findings} />
    </>
  );
}
