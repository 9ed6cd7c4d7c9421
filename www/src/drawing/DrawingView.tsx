import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { UndoButtons } from "../controls/UndoButtons";
import { canEdit, isWrittenIn, modelText } from "../state/editing";
import { renameInPins } from "../state/pins";
import { built, model, outdated, outline, refusal, run, whilePending } from "../state/run";
import { selectState } from "../state/selection";
import { undoHistory } from "../state/undo";
import { useReply } from "../state/useReply";
import { edit, field, opening, show } from "../state/workspace";
import { notify } from "../ui/notices";
import { sentence } from "../ui/text";
import { isUnsolved } from "../views/common/unsolved";
import { request } from "../worker/client";
import { Board, Obstacle } from "./Board";
import { type Keeper, Pad } from "./Pad";
import type { Found } from "./Shapes";

/** The states and arrows that a drawing holds. */
const MAX_PARTS = 800;

const [files, constants] = [field("files"), field("constants")];

const keeper: Keeper = {
  text: computed(() => {
    void [constants.value, outline.value];
    return modelText(files.value);
  }),
  query: field("query"),
  places: field("places"),
  // Moving a state leaves the run at its step.
  write: (change) => (change.files || change.query ? edit(change) : show(change)),
  followName: renameInPins,
  history: undoHistory,
  isSolved: true,
};

async function convert(): Promise<void> {
  const original = files.peek();
  const { file, warnings } = await request("writeModel", "rmdp");
  const copy = { name: `${original[0]?.name.replace(/\..*/, "") || "model"}.rmdp`, text: await file.text() };
  if (files.peek() !== original) return;
  // The copy holds the sets that the doubt has made, so the doubt is not added again.
  edit({ files: [copy], constants: {}, table: {}, uncertainty: null });
  for (const warning of warnings) notify(sentence(warning));
}

function WayOn(): JSX.Element | null {
  const size = built.value && built.value.states + built.value.transitions;
  if (refusal.value?.of === "model")
    return (
      <p class="row">
        Mend the text, or undo the last change. <UndoButtons history={undoHistory} />
      </p>
    );
  if (isWrittenIn("rmdp") || !size || size > MAX_PARTS)
    return <p>The model is too large for a drawing. Change it in its text, or press New to draw another.</p>;
  // The copy is made of the run's model, which has the doubt of the last question that was accepted.
  if (outdated.value) return <p>It can be converted to the text format once its query is answered.</p>;
  const failed = (error: Error): unknown => notify(sentence(error.message), { isError: true });
  return (
    <>
      <p class="muted">
        It can be written out state by state, with its constants and its doubt turned into numbers. Undo brings the
        original back.
      </p>
      <button type="button" class="primary" onClick={() => whilePending(convert()).catch(failed)}>
        Convert to the text format
      </button>
    </>
  );
}

function useFound(): Found | undefined {
  const { value } = useReply("drawnValues", Math.min(model.value?.states ?? 0, MAX_PARTS));
  const isKnown = !isUnsolved.value && !run.value?.product && refusal.value === null;
  return useMemo(
    () => (value && isKnown ? { values: new Map(value.states), isSettled: value.isSettled } : undefined),
    [value, isKnown],
  );
}

function Drawing(): JSX.Element {
  const pad = useMemo(() => new Pad(keeper), []);
  const state = pad.selected.value?.state;
  // The editor marks the lines of the selected state.
  useEffect(() => {
    if (state !== undefined && !outdated.value && !run.value?.product && state < (model.value?.states ?? 0))
      selectState(state);
  }, [state, outdated.value]);
  return (
    <Board pad={pad} found={useFound()}>
      <WayOn />
    </Board>
  );
}

/** The playground's model, to be drawn on. */
export function DrawingView(): JSX.Element {
  if (canEdit.value) return <Drawing key={opening.value} />;
  return (
    <div class="board">
      <Obstacle reason="The file is too long, or is no text.">
        <WayOn />
      </Obstacle>
    </div>
  );
}
