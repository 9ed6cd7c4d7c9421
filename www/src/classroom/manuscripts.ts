import { titleOf } from "../library";
import { keysFrom, load, store } from "../sharing/storage";
import { freshId } from "../teaching/students";

// The lessons and sheets that a teacher writes. Each has a key of its own, and none is deleted but by the teacher.

export const MANUSCRIPTS = "rmdp.manuscript.";

export interface Manuscript {
  id: string;
  title: string;
  text: string;
  savedAt: number;
  /** The id in its header, or the last one that was there. */
  sheetId?: string;
}

export function sheetIdOf(text: string): string | undefined {
  return /^id *: *(\S+)/im.exec(text.split(/^---/m)[1] ?? "")?.[1];
}

/** The ids of those that the browser has refused to store. */
const atRisk = new Set<string>();
addEventListener("beforeunload", (event) => [...atRisk].some(loadManuscript) && event.preventDefault());

export function lasts(id: string | undefined): boolean {
  return id === undefined || !atRisk.has(id);
}

export function loadManuscript(id: string): Manuscript | undefined {
  const { text, savedAt, sheetId } = load(MANUSCRIPTS + id) ?? {};
  if (typeof text !== "string" || typeof savedAt !== "number") return undefined;
  return {
    id,
    title: titleOf(text),
    text,
    savedAt,
    sheetId: sheetIdOf(text) ?? (typeof sheetId === "string" ? sheetId : undefined),
  };
}

/** The latest first. A component that calls this follows every change. */
export function listManuscripts(): Manuscript[] {
  return keysFrom(MANUSCRIPTS)
    .flatMap((key) => loadManuscript(key.slice(MANUSCRIPTS.length)) ?? [])
    .sort((a, b) => b.savedAt - a.savedAt);
}

/** Saves over `last`, or as a new one if there is none or another tab has changed it since. Returns its id. */
export function saveManuscript(text: string, last?: { id: string; text: string }, sheetId?: string): string {
  const isOurs = last && (loadManuscript(last.id)?.text ?? last.text) === last.text;
  const id = isOurs ? last.id : freshId();
  if (store(MANUSCRIPTS + id, { text, sheetId, savedAt: Date.now() })) atRisk.delete(id);
  else atRisk.add(id);
  return id;
}

/** Opens the editor on the manuscript with this text, which is made if there is none. */
export function editCopy(text: string): void {
  const id = listManuscripts().find((manuscript) => manuscript.text === text)?.id ?? saveManuscript(text);
  location.hash = `write/${id}`;
}
