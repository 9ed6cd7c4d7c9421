import { signal } from "@preact/signals";
import { isKept, keysFrom, load } from "../sharing/storage";
import { ANSWERS, ownKey, storeOwn } from "../teaching/students";

/** A reader's work on one exercise of a lesson. */
export interface Answer {
  /** As typed or chosen. For an editing exercise, the model. */
  text: string;
  /** Whether this very text was handed to the solver. It is then marked again at each visit. */
  isChecked: boolean;
  /** Whether it was found right. */
  isSolved: boolean;
  /** For an editing exercise, the model that the reader began from. */
  given?: string;
  /** Whether the exercise's problem has been corrected since. */
  isOutdated?: boolean;
}

/** The answers to one lesson, by the ids of its exercises. A component that calls `get` follows every change. */
export interface Answers {
  get(id: string): Answer;
  set(id: string, answer: Answer): void;
}

/** Where an answer may be stored, and what holds for one that is found there. */
export type Place = { key: string } & Pick<Answer, "given" | "isOutdated">;

const BLANK: Answer = { text: "", isChecked: false, isSolved: false };

/**
 * Kept in the browser, with one key for each exercise, so that two tabs cannot undo each other's work. The latest of
 * an exercise's places counts, and the first is written to.
 */
export function answersAt(placesOf: (id: string) => [Place, ...Place[]]): Answers {
  return {
    get(id) {
      const keys = keysFrom(ANSWERS);
      let [latest, latestAt] = [BLANK, -1];
      for (const place of placesOf(id)) {
        const key = ownKey(ANSWERS + place.key);
        const { text, isChecked, isSolved, given, isOutdated, savedAt = 0 } = (keys.includes(key) && load(key)) || {};
        if (typeof text !== "string" || Number(savedAt) <= latestAt) continue;
        latestAt = Number(savedAt);
        latest = {
          text,
          isChecked: isChecked === true,
          isSolved: isSolved === true,
          given: typeof given === "string" ? given : place.given,
          isOutdated: isOutdated === true || place.isOutdated,
        };
      }
      return latest;
    },
    set: (id, answer) => storeOwn(ANSWERS + placesOf(id)[0].key, { ...answer, savedAt: Date.now() }),
  };
}

export function storedAnswers(lessonKey: string): Answers {
  return answersAt((id) => [{ key: `${lessonKey}/${id}` }]);
}

export function areAnswersKept(): boolean {
  return isKept(ANSWERS);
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
