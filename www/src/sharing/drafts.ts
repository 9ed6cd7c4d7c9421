import { areWritten, deleteOthers, readStored, type StoredScreen, writeExcerpt, writeLargeTexts } from "./largeTexts";
import { type Screen, sizeOf, writeScreen } from "./screen";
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

export interface Draft extends StoredScreen {
  save: Save;
}

export function isSmall(screen: Screen): boolean {
  return sizeOf(screen) <= MAX_STORED_CHARACTERS;
}

export function loadDraft(key: string): Draft | undefined {
  const { writer, savedAt, ...stored } = load(key) ?? {};
  if (typeof writer !== "string" || typeof savedAt !== "number") return undefined;
  try {
    return { save: { key, writer, savedAt }, ...readStored(stored) };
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

/** Frees the room of the large texts that deleted drafts had. */
export function deleteUnusedTexts(): void {
  // A draft of a later release may need some of them.
  if (keysFrom(PREFIX).every(load)) void deleteOthers(listDrafts);
}

/** The draft stays as it was until its large texts are safe. */
async function storeLarge({ key, ...stamp }: Save, screen: Screen): Promise<boolean> {
  const excerpt = writeExcerpt(screen);
  if (!excerpt) return false;
  const wereWritten = areWritten();
  const lasts = wereWritten && store(key, { ...stamp, ...excerpt });
  if (!(await writeLargeTexts())) return false;
  if (wereWritten) return lasts;
  const isOvertaken = load(key) === undefined || isOverwritten({ key, ...stamp });
  const outcome = isOvertaken || store(key, { ...stamp, ...excerpt });
  deleteUnusedTexts();
  return outcome;
}

/** Saves over `last`, or as a new draft if there is none or another tab has saved over it since. */
export function saveDraft(
  screen: Screen,
  last: Save | undefined,
  savedAt = Date.now(),
): { save: Save; lasts: Promise<boolean> } {
  const key = last && !isOverwritten(last) ? last.key : PREFIX + randomName();
  const save = { key, writer: thisVisit, savedAt };
  const isStored = store(key, { writer: thisVisit, savedAt, ...writeScreen(screen) }, isSmall(screen));
  return { save, lasts: isStored ? Promise.resolve(true) : storeLarge(save, screen) };
}
