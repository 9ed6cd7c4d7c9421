import { batch, effect, untracked } from "@preact/signals";
import { EXAMPLES, type Example } from "../library";
import { embedded } from "../state/modes";
import { opening, type Workspace, workspace } from "../state/workspace";
import { dismissErrors, notify } from "../ui/notices";
import { isOpenedFromFiles, screen, showScreen } from "./current";
import { type Draft, isOverwritten, isStorable, listDrafts, loadDraft, type Save, saveDraft } from "./drafts";
import { saveLinkFile } from "./linkFile";
import { paced } from "./pace";
import { exampleScreen, isEmbedAddress, pageAddress, screenOf, shortFragment } from "./routes";
import { checkVersion, isRecord, isSame, readScreen, type Screen, sizeOf, Unreadable, writeScreen } from "./screen";

// Ties the screen to the address bar, the tab's history and the drafts. Each entry of the history holds its screen, so
// that a reload and the browser's Back button restore it even without storage. A draft begins with the first edit.

const LARGE_CHARACTERS = 100_000;

/** The screen that the address describes, or the last one that was opened. */
let opened: Screen;
/** The fragment, for as long as the screen is `opened`. */
let fragment = "";
/** The last screen that belonged to this entry of the history. */
let latest: Screen;
let draft: Draft | undefined;
let isWorthADraft = false;
/** The model as it was when it last replaced the workspace. */
let unedited: { opening: number; files: Workspace["files"] } | undefined;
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
  const kept = latest;
  const { save, lasts } = saveDraft(kept, draft?.save, savedAt);
  draft = { save, screen: kept };
  // A large file that was only opened is still on the disk.
  if (lasts || dismissWarning || (!isStorable(kept) && !isEdited())) return;
  const cause = isStorable(kept) ? "The browser's storage is full or switched off" : "The model is too large to store";
  dismissWarning = notify(`${cause}, so this draft lasts only as long as this tab.`, {
    action: { label: "Save as a file", run: () => saveLinkFile(screen.peek()) },
  });
}

function writeHistory(method: "pushState" | "replaceState"): void {
  // The entry is another page's, which is on its way.
  if (pageAddress()) return;
  if (!isSame(latest, opened)) fragment = "";
  const entry = isStorable(latest) ? { ...writeScreen(latest), save: draft?.save } : null;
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
  dismissWarning?.();
  dismissWarning = undefined;
  showScreen(shown);
}

/** Opens a screen as a new entry of the history. What was on screen stays in its own entry, and in its draft. */
export function open(shown: Screen, save?: Save): void {
  navigations++;
  dismissErrors();
  record();
  if (draft && draft.save.key !== save?.key) notify("Your work is kept under Drafts.");
  enter(shown, { fragment: shortFragment(shown), save });
  writeHistory(embedded.peek() ? "replaceState" : "pushState");
}

export function openDraft({ screen, save }: Draft): void {
  open(screen, save);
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
  dismissErrors();
  writeHistory("pushState");
  return left;
}

/** Shows the link of the present screen in the address bar, until the screen changes. */
export function showInAddressBar(shared: string): void {
  [opened, fragment] = [latest, shared];
  record();
}

function isEdited(): boolean {
  const { files } = workspace.peek();
  if (unedited?.opening !== opening.peek()) unedited = { opening: opening.peek(), files };
  return files !== unedited.files;
}

function observe(now: Screen): void {
  if (isOpenedFromFiles()) {
    open({ workspace: workspace.peek() });
    isWorthADraft = true;
  } else {
    latest = now;
  }
  if (isEdited() || latest.manuscript !== opened.manuscript) isWorthADraft = true;
  recording.request(sizeOf(latest) > LARGE_CHARACTERS);
}

/** Enters the screen that the present entry of the history holds, if it holds one. */
function enterEntry(): boolean {
  const entry: unknown = history.state;
  if (!isRecord(entry)) return false;
  try {
    checkVersion(entry.version);
    const save = entry.save as Save | undefined;
    const stored = save && loadDraft(save.key);
    // The last keys typed before a reload reach the draft, but not always the history.
    const isAhead = stored && stored.save.writer === save.writer && stored.save.savedAt > save.savedAt;
    if (isAhead) enter(stored.screen, { save: stored.save });
    else enter(readScreen(entry.screen), { fragment: location.hash.slice(1), save: stored && save });
    // A draft that never reached the storage is saved again.
    isWorthADraft = save !== undefined;
    return true;
  } catch {
    return false;
  }
}

function enterDefault(): void {
  const [last] = embedded.peek() ? [] : listDrafts();
  enter(last?.screen ?? { ...exampleScreen(EXAMPLES[0] as Example), isWelcome: true }, { save: last?.save });
}

async function enterAddress(): Promise<void> {
  const navigation = ++navigations;
  dismissErrors();
  if (enterEntry()) return;
  const asked = location.hash.slice(1);
  const linked = await screenOf(asked).catch((error: Error) => {
    if (!(error instanceof Unreadable)) throw error;
    notify(`This link cannot be opened. ${error.message}`, { isError: true });
  });
  if (navigation !== navigations) return;
  if (linked) enter(linked, { fragment: asked });
  // A bad link leaves the screen as it is.
  else if (opened && asked) fragment = "";
  else enterDefault();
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
    else void enterAddress();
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
