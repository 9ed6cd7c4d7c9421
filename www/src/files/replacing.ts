import { computed } from "@preact/signals";
import { shownFile } from "../editor/shownFile";
import { attempt, example } from "../sharing/current";
import type { Save } from "../sharing/drafts";
import { isSame } from "../sharing/screen";
import { branchOff } from "../sharing/visit";
import { embedded } from "../state/modes";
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

/** The work that was last replaced. It comes back with its text, as after cutting and pasting. */
let left: { opening: number; workspace: Workspace; example?: string; save?: Save } | undefined;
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
  const opened = opening.peek();
  const run = () =>
    opened === opening.peek() &&
    edit({ ...old, step: null, files: [...workspace.peek().files.slice(0, 1), ...old.files.slice(1)] });
  dismissNotice = notify("A new model starts with a fresh query and settings, and no added doubt.", {
    action: { label: "Keep the old ones", run },
  });
  setTimeout(dismissNotice, NOTICE_MILLISECONDS);
}

/** Undo and Redo bring back a model and its name, and its story follows that. Returns a function that ends this. */
export function followUndo(): () => void {
  return computed(() => workspace.value.files[0]?.name).subscribe((name) => {
    if (left?.opening !== opening.peek() || !left.example) return;
    example.value = name === left.workspace.files[0]?.name ? left.example : undefined;
  });
}

/** An exercise or a teacher's frame sets the question, whatever the text becomes. */
export function isQuestionSet(): boolean {
  return attempt.peek() !== undefined || embedded.peek();
}

/** Puts a text in place of the whole of the model's. Returns false, having done nothing, if it is the same model. */
export function replaceModel(text: string): boolean {
  const [present, story] = [workspace.peek(), example.peek()];
  const old = textOf(present);
  if (isQuestionSet() || shownFile.peek() !== 0 || isRevision(old, text)) return false;
  const back = left?.opening === opening.peek() && isRevision(textOf(left.workspace), text) ? left : undefined;
  if (!back && (old.trim() === "" || Math.max(old.length, text.length) < FIRST_WORDS)) return false;

  dismissNotice?.();
  const fresh = { ...DEFAULT_WORKSPACE, tabs: present.tabs, files: [{ name: NEW_NAME, text }] };
  const save = branchOff(() => {
    edit(back ? withText(back.workspace, text) : fresh);
    example.value = back?.example;
  }, back?.save);
  left = { opening: opening.peek(), workspace: present, example: story, save };
  if (!back) offerSettings(present);
  return true;
}
