import type { EditorView } from "@codemirror/view";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { ExerciseKind } from "rmdp";
import { titleOf } from "../../library";
import { attempt, manuscript } from "../../sharing/current";
import { exerciseScreen } from "../../sharing/routes";
import { showShareDialog } from "../../sharing/Share";
import { continueWith, open } from "../../sharing/visit";
import { useTask } from "../../state/useTask";
import { workspace } from "../../state/workspace";
import { Dialog } from "../../ui/Dialog";
import { WithCode } from "../../ui/ProblemText";
import { withPlainBreaks } from "../../ui/text";
import { requestAside } from "../../worker/aside";
import { Manuscript, replace, saveAs, useAfterPause } from "../authoring/Manuscript";
import { ExerciseFields } from "../help/ExerciseFields";
import { KINDS, template } from "./template";
import { isWriting } from "./writing";

function close(): void {
  isWriting.value = false;
}

function tryOut(text: string): void {
  close();
  // One trial may replace another, but not a model that the author has worked on.
  (attempt.peek() ? continueWith : open)({ ...exerciseScreen(text), manuscript: text });
}

function keep(text: string): void {
  manuscript.value = text;
}

function Author({ text }: { text: string }): JSX.Element {
  const editor = useRef<EditorView | null>(null);
  const shown = withPlainBreaks(text);
  const settled = useAfterPause(shown);
  const review = useTask((signal) => requestAside("exerciseKey", settled, { signal }), [settled]);

  function startAfresh(kind: ExerciseKind): void {
    if (editor.current) replace(editor.current, 0, editor.current.state.doc.length, template(kind, workspace.peek()));
  }

  const isReady = settled === shown && !review.isBusy && review.found !== undefined;
  return (
    <div class="author">
      <div class="author-work stack">
        <div class="author-row row-wrapping">
          <span class="muted">Start afresh as:</span>
          {Object.entries(KINDS).map(([kind, name]) => (
            <button
              key={kind}
              type="button"
              title="From the model on the page. Undo brings your text back."
              onClick={() => startAfresh(kind as ExerciseKind)}
            >
              {name}
            </button>
          ))}
        </div>
        <Manuscript noun="exercise" initial={text} onChange={keep} problems={review.problems} editor={editor}>
          {review.found?.isFound === false ? (
            <p class="marking">{review.found.answer}</p>
          ) : review.found ? (
            <details class="marking" data-outcome="right">
              <summary>Ready to hand out. Show what the solver finds</summary>
              <WithCode text={review.found.answer} />
            </details>
          ) : (
            <p class="muted">Checking…</p>
          )}
        </Manuscript>
        <div class="author-row row-wrapping">
          <button
            type="button"
            class="primary"
            disabled={!isReady}
            onClick={() => showShareDialog(exerciseScreen(text))}
          >
            Hand it out
          </button>
          <button type="button" disabled={!isReady} onClick={() => tryOut(text)}>
            Try it as a student
          </button>
          <button type="button" onClick={() => saveAs(titleOf(text), ".exercise", text)}>
            Save the file
          </button>
        </div>
      </div>
      <ExerciseFields />
    </div>
  );
}

export function AuthorDialog(): JSX.Element | null {
  if (manuscript.value === undefined) return null;
  return (
    <Dialog title="Write an exercise" width="80rem" onClose={close}>
      <Author text={manuscript.value} />
    </Dialog>
  );
}
