import { shownFile } from "../editor/shownFile";
import { attempt, example } from "../sharing/current";
import type { Save } from "../sharing/drafts";
import { isSame } from "../sharing/screen";
import { branchOff } from "../sharing/visit";
import { embedded } from "../state/modes";
import { undoListeners } from "../state/undo";
import { DEFAULT_WORKSPACE, edit, opening, type Workspace, workspace } from "../state/workspace";
import { notify } from "../ui/notices";
import { isRevision } from "./resemblance";

// A model that takes the place of another in the editor is a new piece of work: it has none of the other's settings,
// story or name, and a draft of its own.

/** The extension follows from the text. */
export const NEW_NAME = "model";
/** Shorter texts replace each other as the first line is typed. */
const FIRST_WORDS = 40;
const NOTICE_MILLISECONDS = 10_000;

interface Work {
  opening: number;
  workspace: Workspace;
  example?: string;
  save?: Save;
}

/** The work that was last replaced. It comes back with its text, as after cutting and pasting. */
let left: Work | undefined;
/** Each piece of work that was left, by its files, with which Undo and Redo bring it back. */
const allLeft = new WeakMap<Workspace["files"], Work>();
let dismissNotice: (() => void) | undefined;

function textOf({ files }: Workspace): string {
  return files[0]?.text ?? "";
}

function withText(work: Workspace, text: string): Workspace {
  return { ...work, step: null, files: work.files.map((file, at) => (at === 0 ? { ...file, text } : file)) };
}

function offerSettings(old: Workspace): void {
  const { files, query, places, selectedState, step, tabs } = DEFAULT_WORKSPACE;
  const settings = { ...old, files, query, places, selectedState, step, tabs };
  if (old.files.length === 1 && isSame(settings, DEFAULT_WORKSPACE)) return;
  const run = () => edit({ ...old, step: null, files: [...workspace.peek().files.slice(0, 1), ...old.files.slice(1)] });
  dismissNotice = notify("A new model starts with a fresh query and settings, and no added doubt.", {
    action: { label: "Keep the old ones", run },
  });
  setTimeout(dismissNotice, NOTICE_MILLISECONDS);
}

/** Makes a change that leaves the present work for a new piece, or for one that comes `back` with its story and draft. */
function switchWork(change: () => void, back?: Work): void {
  const [present, story] = [workspace.peek(), example.peek()];
  dismissNotice?.();
  const save = branchOff(() => {
    change();
    example.value = back?.example;
  }, back?.save);
  left = { opening: opening.peek(), workspace: present, example: story, save };
  allLeft.set(present.files, left);
}

/** Lets Undo and Redo pass from one piece of work to another. Returns a function that ends the watch on openings. */
export function followUndo(): () => void {
  undoListeners.onRestore = (files, restore) => {
    const back = allLeft.get(files);
    allLeft.delete(files);
    if (back?.opening === opening.peek()) switchWork(restore, back);
    else restore();
  };
  return opening.subscribe(() => dismissNotice?.());
}

/** An exercise or a teacher's frame sets the question, whatever the text becomes. */
export function isQuestionSet(): boolean {
  return attempt.peek() !== undefined || embedded.peek();
}

/** Puts a text in place of the whole of the model's. Returns false, having done nothing, if it is the same model. */
export function replaceModel(text: string): boolean {
  const present = workspace.peek();
  const old = textOf(present);
  if (isQuestionSet() || shownFile.peek() !== 0 || isRevision(old, text)) return false;
  const back = left?.opening === opening.peek() && isRevision(textOf(left.workspace), text) ? left : undefined;
  if (!back && (old.trim() === "" || Math.max(old.length, text.length) < FIRST_WORDS)) return false;

  const fresh = { ...DEFAULT_WORKSPACE, tabs: present.tabs, files: [{ name: NEW_NAME, text }] };
  switchWork(() => edit(back ? withText(back.workspace, text) : fresh), back);
  if (!back) offerSettings(present);
  return true;
}
