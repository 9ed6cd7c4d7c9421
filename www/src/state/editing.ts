import { computed } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import type { Edit, ModelText, SourceFile, Syntax } from "rmdp";
import { sentence } from "../ui/text";
import { Refusal, request } from "../worker/client";
import { isBinary } from "./binary";
import { readOnly } from "./modes";
import { activity, outline, pendingEdits, whilePending } from "./run";
import { edit, field, opening, workspace } from "./workspace";

// Changes to the model's text that are asked for in a picture or by a slider. The worker computes them.

/** An edit reads the text anew, which must not keep the user waiting. */
const MAX_LENGTH = 200_000;

const files = field("files");

export const canEdit = computed(
  () => !readOnly.value && files.value.every(({ text }) => text.length <= MAX_LENGTH && !isBinary(text)),
);

export function isWrittenIn(...syntaxes: Syntax[]): boolean {
  return outline.value?.syntaxes.some((syntax) => syntaxes.includes(syntax)) ?? false;
}

/** With the values that a build would be given. */
export function modelText(text = files.peek()): ModelText {
  const isUsed = ([name, value]: [string, string]): boolean =>
    value.trim() !== "" && (outline.peek()?.constants.some((constant) => constant.name === name) ?? false);
  return { files: text, constants: Object.fromEntries(Object.entries(workspace.peek().constants).filter(isUsed)) };
}

let queue: Promise<unknown> = Promise.resolve();
let newest: { gesture?: string; change: Edit } | undefined;
let last: { gesture?: string; before: SourceFile[]; after: SourceFile[] } | undefined;

async function apply(change: Edit, gesture: string | undefined, opened: number): Promise<void> {
  const isOvertaken = gesture !== undefined && newest?.gesture === gesture && newest.change !== change;
  if (isOvertaken || opened !== opening.peek()) return;
  const present = files.peek();
  const before = gesture !== undefined && last?.gesture === gesture && last.after === present ? last.before : present;
  const texts = await request("editModel", { text: modelText(before), change });
  // What was typed meanwhile must not be lost.
  if (files.peek() !== present) return apply(change, gesture, opened);
  const after = present.map((file, at) => ({ ...file, text: texts[at] ?? file.text }));
  last = { gesture, before, after };
  // A pick is only a comment, so the run stays at its step.
  edit(change.of === "pick" ? { files: after, step: workspace.peek().step } : { files: after });
}

/**
 * Resolves to the reason if the change is refused. The changes of one `gesture`, such as the moves of one slider, each
 * start from the text as it was before the first, so that going there and back loses nothing.
 */
export function editModel(change: Edit, gesture?: string): Promise<string | undefined> {
  const opened = opening.peek();
  newest = { gesture, change };
  const applying = queue.then(() => apply(change, gesture, opened));
  const outcome = whilePending(applying).then(
    () => undefined,
    (error: Error) => (error instanceof Refusal ? sentence(error.message) : undefined),
  );
  queue = outcome;
  return outcome;
}

const hasCaughtUp = computed(
  () => pendingEdits.value === 0 && !["waiting", "building", "analysing"].includes(activity.value.is),
);

/** What a control was last set to, until the text and the run have caught up with it, or while it `isGripped`. */
export function useHeld<Value>(isGripped = false): [Value | undefined, (value: Value | undefined) => void] {
  const [held, hold] = useState<Value>();
  useEffect(() => {
    if (hasCaughtUp.peek() && !isGripped) hold(undefined);
  }, [hasCaughtUp.value, isGripped]);
  return [held, hold];
}
