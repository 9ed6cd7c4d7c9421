import { readScreen, type Screen, sizeOf, writeScreen } from "./screen";
import { isKept, keysFrom, load, store } from "./storage";

// Each draft has a key of its own, and a tab overwrites only the save that it last saw. So neither opening something
// else nor a second tab can destroy one. None is ever deleted but by the user.

const PREFIX = "rmdp.draft.";
/** Browsers give a site about five million characters in all. */
const MAX_STORED_CHARACTERS = 2e6;

function randomName(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

const thisVisit = randomName();

/** One save of a draft. */
export interface Save {
  key: string;
  /** The visit to the page that wrote it. */
  writer: string;
  savedAt: number;
}

export interface Draft {
  save: Save;
  screen: Screen;
}

export function isStorable(screen: Screen): boolean {
  return sizeOf(screen) <= MAX_STORED_CHARACTERS;
}

export function loadDraft(key: string): Draft | undefined {
  const { writer, savedAt, screen } = load(key) ?? {};
  if (typeof writer !== "string" || typeof savedAt !== "number") return undefined;
  try {
    return { save: { key, writer, savedAt }, screen: readScreen(screen) };
  } catch {
    return undefined;
  }
}

/** The latest first. */
export function listDrafts(): Draft[] {
  return keysFrom(PREFIX)
    .flatMap((key) => loadDraft(key) ?? [])
    .sort((a, b) => b.save.savedAt - a.save.savedAt);
}

export function areDraftsKept(): boolean {
  return isKept(PREFIX);
}

export function isOverwritten({ key, writer, savedAt }: Save): boolean {
  const stored = load(key);
  return stored !== undefined && (stored.writer !== writer || stored.savedAt !== savedAt);
}

/** Saves over `last`, or as a new draft if there is none or another tab has saved over it since. */
export function saveDraft(
  screen: Screen,
  last: Save | undefined,
  savedAt = Date.now(),
): { save: Save; lasts: boolean } {
  const key = last && !isOverwritten(last) ? last.key : PREFIX + randomName();
  const lasts = store(key, { writer: thisVisit, savedAt, ...writeScreen(screen) }, isStorable(screen));
  return { save: { key, writer: thisVisit, savedAt }, lasts };
}
