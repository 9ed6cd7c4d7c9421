import { batch, effect, untracked } from "@preact/signals";
import { EXAMPLES, type Example } from "../library";
import { isProposed } from "../state/engine";
import { embedded } from "../state/modes";
import { whilePending } from "../state/run";
import { opening, type Workspace, workspace } from "../state/workspace";
import { dismissErrors, notify } from "../ui/notices";
import { isOpenedFromFiles, screen, showScreen } from "./current";
import { type Draft, isOverwritten, isSmall, listDrafts, loadDraft, type Save, saveDraft } from "./drafts";
import { completed, readStored, type StoredScreen, writeExcerpt } from "./largeTexts";
import { saveLinkFile } from "./linkFile";
import { paced } from "./pace";
import { exampleScreen, isEmbedAddress, pageAddress, screenOf, shortFragment } from "./routes";
import { checkVersion, isRecord, isSame, type Screen, sizeOf, Unreadable, writeScreen } from "./screen";

// Ties the screen to the address bar, the tab's history and the drafts. Each entry of the history holds its screen, so
// that a reload and the browser's Back button restore it even without storage. A draft begins with the first change.

const LARGE_CHARACTERS = 100_000;

/** The screen that the address describes, or the last one that was opened. */
let opened: Screen;
/** The fragment, for as long as the screen is `opened`. */
let fragment = "";
/** The last screen that belonged to this entry of the history. */
let latest: Screen;
/** Its screen is whole. */
let draft: Draft | undefined;
let isWorthADraft = false;
/** The workspace as it was when it last replaced another. */
let unchanged: { opening: number; workspace: Workspace } | undefined;
let dismissWarning: (() => void) | undefined;
let navigations = 0;
const recording = paced(record);

/** The screen less what merely looking at it changes. */
function substance({ workspace, exercise, manuscript }: Screen): unknown {
  return [{ ...workspace, selectedState: null, step: null, tabs: {} }, exercise, manuscript];
}

function keepDraft(savedAt?: number): void {
  if (embedded.peek() || !isWorthADraft || (!draft && sizeOf(latest) === 0)) return;
  if (draft && isSame(substance(draft.screen), substance(latest)) && !isOverwritten(draft.save)) return;
  const { save, lasts } = saveDraft(latest, draft?.save, savedAt);
  draft = { save, screen: latest };
  void whilePending(lasts).then((isKept) => draft?.save === save && warn(!isKept));
}

/** Says once that the draft is not kept, for as long as that is so. */
function warn(isAtRisk: boolean): void {
  if (!isAtRisk) {
    dismissWarning?.();
    dismissWarning = undefined;
    return;
  }
  const cause = isSmall(latest)
    ? "The browser's storage is full or switched off"
    : "The browser has no room for this model";
  dismissWarning ??= notify(`${cause}, so this draft lasts only as long as this tab.`, {
    action: { label: "Save as a file", run: () => saveLinkFile(screen.peek()) },
  });
}

function writeHistory(method: "pushState" | "replaceState"): void {
  // The entry is another page's, which is on its way.
  if (pageAddress()) return;
  if (!isSame(latest, opened)) fragment = "";
  const written = isSmall(latest) ? writeScreen(latest) : writeExcerpt(latest);
  const entry = written ? { ...written, save: draft?.save } : null;
  try {
    history[method](entry, "", `${location.pathname}${location.search}${fragment && `#${fragment}`}`);
  } catch {
    // A sandboxed frame has no history to write to.
  }
}

/** Saves now what would be saved in a moment. */
export function record(): void {
  recording.cancel();
  keepDraft();
  writeHistory("replaceState");
}

function enter(shown: Screen, at: { fragment?: string; save?: Save } = {}): void {
  [opened, latest, fragment] = [shown, shown, at.fragment ?? ""];
  draft = at.save && { save: at.save, screen: shown };
  isWorthADraft = draft !== undefined;
  warn(false);
  showScreen(shown);
}

/** Opens a screen as a new entry of the history. What was on screen stays in its own entry, and in its draft. */
export function open(shown: Screen, save?: Save): void {
  navigations++;
  dismissErrors();
  record();
  if (draft && draft.save.key !== save?.key && loadDraft(draft.save.key) && !dismissWarning)
    notify("Your work is kept under Drafts.");
  enter(shown, { fragment: shortFragment(shown), save });
  writeHistory(embedded.peek() ? "replaceState" : "pushState");
}

export function sayNotKept({ message }: Error): void {
  notify(message, { isError: true });
}

export function openDraft(stored: Draft): Promise<void> {
  return whilePending(completed(stored).then((whole) => open(whole, stored.save), sayNotKept));
}

/** Like `open`, but what follows is still the same piece of work, in the same draft. */
export function continueWith(shown: Screen): void {
  record();
  open(shown, draft?.save);
}

/**
 * Makes a change after which the screen is another piece of work, while the editor and its undo go on. That work goes
 * on in the draft of `save`, if it has one. Returns the draft of the work that is left.
 */
export function branchOff(change: () => void, save?: Save): Save | undefined {
  navigations++;
  record();
  const left = draft?.save;
  draft = save && { save, screen: latest };
  batch(change);
  latest = screen.peek();
  isWorthADraft = draft !== undefined || isChanged();
  dismissErrors();
  writeHistory("pushState");
  return left;
}

/** Shows the link of the present screen in the address bar, until the screen changes. */
export function showInAddressBar(shared: string): void {
  [opened, fragment] = [latest, shared];
  record();
}

function isChanged(): boolean {
  const now = workspace.peek();
  if (unchanged?.opening !== opening.peek()) unchanged = { opening: opening.peek(), workspace: now };
  // A query that the page has proposed is none of the user's work.
  const query = isProposed(now.query) ? unchanged.workspace.query : now.query;
  return !isSame(substance({ workspace: { ...now, query } }), substance({ workspace: unchanged.workspace }));
}

function observe(now: Screen): void {
  if (isOpenedFromFiles()) {
    open({ workspace: workspace.peek() });
    isWorthADraft = true;
  } else {
    latest = now;
  }
  if (isChanged() || latest.manuscript !== opened.manuscript) isWorthADraft = true;
  recording.request(sizeOf(latest) > LARGE_CHARACTERS && isSmall(latest));
}

interface Destination {
  screen: Screen;
  fragment?: string;
  save?: Save;
  /** Whether it had a draft that never reached the storage. */
  isUnsaved?: boolean;
}

/** What the present entry of the history holds, if anything. Throws `Unreadable` if its large texts are gone. */
async function inEntry(): Promise<Destination | undefined> {
  const entry: unknown = history.state;
  if (!isRecord(entry)) return undefined;
  let own: StoredScreen;
  try {
    checkVersion(entry.version);
    own = readStored(entry);
  } catch {
    return undefined;
  }
  const save = entry.save as Save | undefined;
  const stored = save && loadDraft(save.key);
  // The last keys typed before a reload reach the draft, but not always the history.
  const isAhead = stored && stored.save.writer === save.writer && stored.save.savedAt > save.savedAt;
  if (isAhead) return { screen: await completed(stored), save: stored.save };
  const fragment = location.hash.slice(1);
  // A large model that came by link is in the address, and was never stored.
  if (own.largeTexts && fragment && !save) return undefined;
  return { screen: await completed(own), fragment, save: stored && save, isUnsaved: save !== undefined };
}

async function inAddress(): Promise<Destination | undefined> {
  const fragment = location.hash.slice(1);
  const screen = await screenOf(fragment);
  return screen && { screen, fragment };
}

async function latestDraft(): Promise<Destination | undefined> {
  const [last] = embedded.peek() ? [] : listDrafts();
  return last && { screen: await completed(last), save: last.save };
}

function saying(preface: string): (error: Error) => undefined {
  return (error) => {
    if (!(error instanceof Unreadable)) throw error;
    notify(preface + error.message, { isError: true });
  };
}

async function enterAddress(): Promise<void> {
  const navigation = ++navigations;
  dismissErrors();
  let found = (await inEntry().catch(saying(""))) ?? (await inAddress().catch(saying("This link cannot be opened. ")));
  // A bad link leaves the screen as it is.
  if (!found && !(opened && location.hash.slice(1))) {
    found = await latestDraft().catch(saying(""));
    found ??= { screen: { ...exampleScreen(EXAMPLES[0] as Example), isWelcome: true } };
  }
  if (navigation !== navigations) return;
  if (found) enter(found.screen, found);
  else fragment = "";
  isWorthADraft ||= found?.isUnsaved === true;
  record();
}

/** Opens what the address asks for, else the latest draft, else the first example; then follows the user. */
export async function startVisit(): Promise<void> {
  embedded.value = isEmbedAddress();
  await enterAddress();
  effect(() => {
    const now = screen.value;
    untracked(() => observe(now));
  });
  addEventListener("popstate", () => {
    // The entry has changed already, so only the draft can still take the last edits.
    recording.cancel();
    keepDraft();
    // The other pages start with their document.
    if (pageAddress()) location.reload();
    else void whilePending(enterAddress());
  });
  addEventListener("pagehide", () => keepDraft());
  document.addEventListener("visibilitychange", () => keepDraft());
  addEventListener("storage", ({ key }) => {
    // Another tab goes on with this draft. What this tab shows becomes a draft of its own, and keeps its age.
    if (!draft || key !== draft.save.key || !isOverwritten(draft.save)) return;
    keepDraft(draft.save.savedAt);
    writeHistory("replaceState");
  });
}
