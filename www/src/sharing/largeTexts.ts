import { createStore, delMany, get, keys, set, type UseStore } from "idb-keyval";
import type { SourceFile } from "rmdp";
import { readScreen, type Screen, Unreadable, writeScreen } from "./screen";
import { hashOf } from "./storage";

// A large text is kept in IndexedDB, once, under a name that follows from its content. The rest of its screen is then
// small enough for the local storage and the history, which take it at once, even as the page closes.

const LARGE_CHARACTERS = 50_000;
const MAX_CHARACTERS = 200e6;
/** What stays in the screen, for the list of drafts. */
const EXCERPT_CHARACTERS = 200;

/** A screen as it is stored. With `largeTexts`, some of its files have only their start: see `completed`. */
export interface StoredScreen {
  screen: Screen;
  /** For each of its files, and then for its policy, the name of the whole text, or null. */
  largeTexts?: (string | null)[];
}

interface LargeText {
  name: string;
  isWritten: boolean;
  writing?: Promise<boolean>;
}

/** Those of the screen that was last stored or loaded, so that none is hashed or written twice. */
let inUse = new Map<string, LargeText>();
let database: UseStore | undefined;

function shelf(): UseStore {
  database ??= createStore("rmdp", "large-texts");
  return database;
}

function filesOf({ workspace: { files, policy } }: Screen): SourceFile[] {
  return policy ? [...files, policy] : files;
}

function withTexts(screen: Screen, texts: string[]): Screen {
  const files = filesOf(screen).map((file, at) => ({ ...file, text: texts[at] ?? file.text }));
  const policy = screen.workspace.policy && (files.pop() ?? null);
  return { ...screen, workspace: { ...screen.workspace, files, policy } };
}

/** What is stored for a screen less its large texts. Releases that know no `excerpt` leave it alone. */
export function writeExcerpt(whole: Screen): object | undefined {
  const texts = filesOf(whole).map(({ text }) => text);
  const large = texts.filter(({ length }) => length > LARGE_CHARACTERS);
  if (large.length === 0 || large.some(({ length }) => length > MAX_CHARACTERS)) return undefined;
  const named = (text: string) => inUse.get(text) ?? { name: `${text.length}-${hashOf(text)}`, isWritten: false };
  inUse = new Map(large.map((text) => [text, named(text)]));
  const excerpts = texts.map((text) => (inUse.has(text) ? text.slice(0, EXCERPT_CHARACTERS) : text));
  const { version, screen: excerpt } = writeScreen(withTexts(whole, excerpts));
  return { version, excerpt, largeTexts: texts.map((text) => inUse.get(text)?.name ?? null) };
}

/** Whether the large texts of the last excerpt are known to be stored. */
export function areWritten(): boolean {
  return [...inUse.values()].every(({ isWritten }) => isWritten);
}

async function write(text: string, large: LargeText): Promise<boolean> {
  // Another tab may have deleted it with its last draft.
  if (!(await keys(shelf())).includes(large.name)) await set(large.name, text, shelf());
  large.isWritten = true;
  large.writing = undefined;
  return true;
}

/** Stores the large texts of the last excerpt. Resolves to whether the browser took them. A refusal is final. */
export async function writeLargeTexts(): Promise<boolean> {
  const writings = [...inUse].map(([text, large]) => (large.writing ??= write(text, large).catch(() => false)));
  return (await Promise.all(writings)).every(Boolean);
}

/** Reads what `writeScreen` or `writeExcerpt` wrote. Throws `Unreadable`. */
export function readStored({ screen, excerpt, largeTexts }: Record<string, unknown>): StoredScreen {
  return Array.isArray(largeTexts) ? { screen: readScreen(excerpt), largeTexts } : { screen: readScreen(screen) };
}

/** The screen with its texts whole. Throws `Unreadable`. */
export async function completed({ screen, largeTexts }: StoredScreen): Promise<Screen> {
  if (!largeTexts) return screen;
  const found = new Map<string, LargeText>();
  async function whole(file: SourceFile, at: number): Promise<string> {
    const name = largeTexts?.[at];
    if (name === null) return file.text;
    const held = [...inUse].find(([, large]) => large.name === name);
    const text: unknown = held?.[0] ?? (await (async () => get(String(name), shelf()))().catch(() => undefined));
    if (typeof text !== "string") throw new Unreadable(`This browser has not kept ${file.name}. Open the file again.`);
    found.set(text, held?.[1] ?? { name: String(name), isWritten: true });
    return text;
  }
  const texts = await Promise.all(filesOf(screen).map(whole));
  inUse = found;
  return withTexts(screen, texts);
}

/** Deletes the texts that neither this tab nor any of the `needed` screens has. */
export async function deleteOthers(needed: () => StoredScreen[]): Promise<void> {
  try {
    const stored = await keys<string>(shelf());
    const kept = [...needed().flatMap((it) => it.largeTexts ?? []), ...[...inUse.values()].map(({ name }) => name)];
    await delMany(
      stored.filter((name) => !kept.includes(name)),
      shelf(),
    );
  } catch {
    // A browser that has no database has nothing to delete.
  }
}
