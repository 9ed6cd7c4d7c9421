import { EXERCISES } from "../../library";
import { isRecord } from "../../sharing/screen";
import { hashOf, keysFrom, load } from "../../sharing/storage";
import { ownKey, PROGRESS, storeOwn } from "../students";

// One key for each exercise, so that two tabs cannot undo each other's progress.

interface Answer {
  /** As typed or chosen, or the edited model. */
  answer: string;
  constants: Record<string, string>;
}

function withoutAdvice(text: string): string {
  return text.replace(/^(hint|explanation):.*(\n+[ \t].*)*\n/gm, "");
}

/** Or −1. Links and drafts hold an exercise's text, and it stays the same exercise when its advice is reworded. */
export function positionInLibrary(text: string): number {
  const task = withoutAdvice(text);
  return EXERCISES.findIndex((exercise) => withoutAdvice(exercise.text) === task);
}

/** A teacher's exercise is known by a hash of its text. */
function keyOf(text: string): string {
  return PROGRESS + (EXERCISES[positionInLibrary(text)]?.id ?? `#${hashOf(text)}`);
}

export function isSolved(text: string): boolean {
  const key = ownKey(keyOf(text));
  return keysFrom(PROGRESS).includes(key) && load(key)?.solved === true;
}

/** The last right answer, or until there is one the last wrong answer. */
export function lastAnswer(text: string): Answer | undefined {
  const { answer, constants } = load(ownKey(keyOf(text))) ?? {};
  return typeof answer === "string" && isRecord(constants) ? ({ answer, constants } as Answer) : undefined;
}

export function recordAnswer(text: string, answer: Answer, isRight: boolean): void {
  if (isRight || !isSolved(text)) storeOwn(keyOf(text), { solved: isRight, ...answer });
}
