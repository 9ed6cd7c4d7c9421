import type { HandInEntry } from "rmdp";
import { LESSONS } from "../course/lessons";
import { titleOf } from "../library";
import { forget, keysFrom, load, store } from "../sharing/storage";
import { timeOf } from "../ui/text";
import { listManuscripts, sheetIdOf } from "./manuscripts";

// Which sheet the hand-ins are marked against. It never comes from a hand-in, whose author could have changed it.

const KEY = "rmdp.marked-sheet";

export interface Candidate {
  id: string;
  group: string;
  title: string;
  text: string;
  /** What tells it from another of the same title. */
  note?: string;
  sheetId?: string;
}

function choice(): { id?: unknown; text?: unknown } {
  return (keysFrom(KEY).length > 0 && load(KEY)) || {};
}

function known(): Candidate[] {
  return [
    ...listManuscripts().map(({ savedAt, ...own }) => ({ ...own, group: "Your own", note: timeOf(savedAt) })),
    ...LESSONS.map(({ key, title, text }) => ({ id: key, title, text, group: "The course" })),
  ];
}

export function candidates(): Candidate[] {
  const { text } = choice();
  return [
    ...(typeof text === "string"
      ? [{ id: "opened", group: "Opened", title: titleOf(text), text, sheetId: sheetIdOf(text) }]
      : []),
    ...known(),
  ];
}

/** The teacher's choice, or else the sheet that most hand-ins name: by its id, or for want of one by its title. */
export function markedSheet(sheets: Candidate[], entries: HandInEntry[]): Candidate | undefined {
  function votes({ title, sheetId }: Candidate): number {
    const byId = entries.filter(({ handIn }) => sheetId && handIn?.sheetId === sheetId);
    const byTitle = entries.filter(({ handIn }) => handIn?.sheet === title && !(sheetId && handIn.sheetId));
    return 2 * byId.length + byTitle.length;
  }
  const { id } = choice();
  const named = sheets.filter((sheet) => votes(sheet) > 0).sort((a, b) => votes(b) - votes(a));
  return sheets.find((sheet) => sheet.id === id) ?? named[0];
}

export function chooseSheet(id: string): void {
  store(KEY, { id, text: choice().text });
}

export function forgetSheet(): void {
  forget(KEY);
}

/** Shows the marks for this text. If it is a manuscript's, they follow its later changes. */
export function markAgainst(text: string): void {
  const id = known().find((sheet) => sheet.text === text)?.id;
  store(KEY, id ? { id } : { id: "opened", text });
  location.hash = "mark";
}
