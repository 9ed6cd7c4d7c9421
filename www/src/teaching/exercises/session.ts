import { batch, effect, signal, untracked } from "@preact/signals";
import type { Problem, Sheet, Verdict } from "rmdp";
import { attempt, fillWorkspace, showing } from "../../sharing/current";
import { type Attempt, freshAttempt, isSame } from "../../sharing/screen";
import { concealed, readOnly } from "../../state/modes";
import { DEFAULT_WORKSPACE, edit, splitUncertainty, workspace } from "../../state/workspace";
import { requestAside } from "../../worker/aside";
import type { Refusal } from "../../worker/client";
import { markAnswer } from "./markAnswer";
import { lastAnswer, recordAnswer } from "./progress";

// The exercise on screen: reading it, hiding what would give it away, and marking answers.

export const sheet = signal<Sheet | null>(null);
/** Why there is no sheet. */
export const mistakes = signal<Problem[]>([]);
/** Null while it is on its way. */
export const verdict = signal<Verdict | null | undefined>();
/** Counts the fresh starts, each of which hides the hints again. */
export const starts = signal(0);
export const hasTried = signal(false);

const MODEL_NAME = "exercise";

let work = new AbortController();

export function updateAttempt(change: Partial<Attempt>): void {
  const present = attempt.peek();
  if (present) attempt.value = { ...present, ...change };
}

function cancelCheck(): void {
  work.abort();
  work = new AbortController();
  verdict.value = undefined;
}

/** A verdict never stands beside an answer that it was not given for. */
export function withdrawVerdict(): void {
  cancelCheck();
  if (attempt.peek()?.isChecked) updateAttempt({ isChecked: false });
}

/** An answer that came by link is marked too, but is not the reader's own progress. */
export async function check({ isOwn }: { isOwn: boolean }): Promise<void> {
  const [present, { files, constants }] = [attempt.peek(), workspace.peek()];
  if (!present) return;
  cancelCheck();
  verdict.value = null;
  const answer = sheet.peek()?.kind === "edit" ? (files[0]?.text ?? "") : present.answer;
  const { signal } = work;
  const found = await markAnswer(present.text, { answer, constants }, signal);
  if (signal.aborted) return;
  batch(() => {
    verdict.value = found;
    if (found.outcome === "unreadable") return;
    hasTried.value = true;
    updateAttempt({ isChecked: true });
    if (isOwn && found.outcome !== "undecided")
      recordAnswer(present.text, { answer, constants }, found.outcome === "right");
  });
}

function openModel({ model, query, uncertainty, state }: Sheet): void {
  fillWorkspace({
    ...DEFAULT_WORKSPACE,
    files: [{ name: MODEL_NAME, text: model }],
    query,
    uncertainty: splitUncertainty(uncertainty),
    selectedState: state,
  });
}

/** Puts back the answer that this browser last gave. */
function resume(text: string, { kind }: Sheet): void {
  const last = lastAnswer(text);
  if (!last) return;
  if (kind === "edit") edit({ files: [{ name: MODEL_NAME, text: last.answer }], constants: last.constants });
  updateAttempt({ answer: kind === "edit" ? "" : last.answer, isChecked: true });
}

/** Clears the screen of the answer, to try again or to show the exercise to others. Progress stays. */
export function startAfresh(): void {
  const [present, read] = [attempt.peek(), sheet.peek()];
  if (!present || !read) return;
  batch(() => {
    withdrawVerdict();
    attempt.value = freshAttempt(present.text);
    starts.value++;
    hasTried.value = false;
    openModel(read);
  });
}

async function begin(opened: Attempt): Promise<void> {
  const { signal } = work;
  try {
    const read = await requestAside("readExercise", opened.text, { signal });
    batch(() => {
      if (workspace.peek().files[0]?.text === "") {
        openModel(read);
        if (isSame(opened, freshAttempt(opened.text))) resume(opened.text, read);
      }
      sheet.value = read;
    });
  } catch (error) {
    if (!signal.aborted) mistakes.value = (error as Refusal).problems;
    return;
  }
  if (attempt.peek()?.isChecked) await check({ isOwn: false });
}

export function followExercises(): void {
  effect(() => {
    void showing.value;
    untracked(() => {
      cancelCheck();
      sheet.value = null;
      mistakes.value = [];
      starts.value++;
      hasTried.value = attempt.value?.isRevealed ?? false;
      if (attempt.value) void begin(attempt.value);
    });
  });
  effect(() => {
    // In an editing exercise the solver is the student's instrument. In the others it is the answer.
    const isHidden = attempt.value !== undefined && !attempt.value.isRevealed && sheet.value?.kind !== "edit";
    concealed.value = isHidden;
    readOnly.value = isHidden;
  });
  let marked = workspace.peek();
  workspace.subscribe((now) => {
    const isEdited = now.files !== marked.files || now.constants !== marked.constants;
    marked = now;
    if (isEdited && sheet.peek()?.kind === "edit" && verdict.peek() !== undefined) withdrawVerdict();
  });
}
