import { signal } from "@preact/signals";
import { isKept, keysFrom, load, store } from "../sharing/storage";

/** A reader's work on one exercise of a lesson. */
export interface Answer {
  /** As typed or chosen. For an editing exercise, the model. */
  text: string;
  /** Whether this very text was handed to the solver. It is then marked again at each visit. */
  isChecked: boolean;
  /** Whether it was found right. */
  isSolved: boolean;
}

/** The answers to one lesson, by the ids of its exercises. A component that calls `get` follows every change. */
export interface Answers {
  get(id: string): Answer;
  set(id: string, answer: Answer): void;
}

const PREFIX = "rmdp.answer.";
const BLANK: Answer = { text: "", isChecked: false, isSolved: false };

/** Kept in the browser, with one key for each exercise, so that two tabs cannot undo each other's work. */
export function storedAnswers(lessonKey: string): Answers {
  const keyOf = (id: string) => `${PREFIX}${lessonKey}/${id}`;
  return {
    get(id) {
      const stored = keysFrom(PREFIX).includes(keyOf(id)) ? load(keyOf(id)) : undefined;
      if (typeof stored?.text !== "string") return BLANK;
      return { text: stored.text, isChecked: stored.isChecked === true, isSolved: stored.isSolved === true };
    },
    set: (id, answer) => void store(keyOf(id), answer),
  };
}

export function areAnswersKept(): boolean {
  return isKept(PREFIX);
}

/** Kept nowhere: for a preview, or for looking at someone else's answers, which are marked on sight. */
export function passingAnswers(initial: Record<string, string> = {}): Answers {
  const given = Object.entries(initial).map(([id, text]) => [id, { text, isChecked: true, isSolved: false }] as const);
  const answers = signal(new Map<string, Answer>(given));
  return {
    get: (id) => answers.value.get(id) ?? BLANK,
    set(id, answer) {
      answers.value = new Map(answers.peek()).set(id, answer);
    },
  };
}
