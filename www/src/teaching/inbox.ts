import type { HandInEntry } from "rmdp";
import { isRecord } from "../sharing/screen";
import { forget, hashOf, isKept, keysFrom, load, store } from "../sharing/storage";
import { folderOf } from "../ui/files";
import { requestAside } from "../worker/aside";
import { startOf } from "./readProse";

// The hand-ins that a teacher has collected. They are stored, since each link opens a tab of its own. Marks are not.

export const HAND_IN_EXTENSION = ".rmdp-hand-in";
const PREFIX = "rmdp.hand-in.";
/** More than a zip of hand-ins may have, so that the reader refuses what is cut here. */
const READ_BYTES = 101e6;
/** Larger ones last only as long as the tab, so that they cannot crowd out the teacher's own drafts. */
const STORED_CHARACTERS = 30_000;

export async function isHandInFile(file: File): Promise<boolean> {
  return file.name.endsWith(HAND_IN_EXTENSION) || /^\s*{\s*"rmdpHandIn"/.test(await startOf(file));
}

/** Never rejects: what cannot be read is an entry too. */
export async function readHandIns(source: string, content: Blob, folder = ""): Promise<HandInEntry[]> {
  try {
    const bytes = new Uint8Array(await content.slice(0, READ_BYTES).arrayBuffer());
    return await requestAside("readHandIns", { source, bytes, folder });
  } catch (error) {
    return [{ source, folder, handIn: undefined, refusal: `it cannot be read: ${(error as Error).message}` }];
  }
}

/** Whether the entry will outlive the tab. Adding it again changes nothing. */
export function collect(entry: HandInEntry): boolean {
  const json = JSON.stringify(entry);
  return store(`${PREFIX}${hashOf(json)}-${json.length}`, { entry }, json.length <= STORED_CHARACTERS);
}

/** Returns the sources of the entries that last only as long as the tab. */
export async function collectFiles(files: File[]): Promise<string[]> {
  const entries: HandInEntry[] = [];
  for (const file of files) entries.push(...(await readHandIns(file.name, file, folderOf(file))));
  return entries.filter((entry) => !collect(entry)).map(({ source }) => source);
}

/** By their keys. A component that calls this follows every change, in any tab. */
export function collected(): Map<string, HandInEntry> {
  const stored = keysFrom(PREFIX).map((key) => [key, load(key)?.entry] as const);
  return new Map(stored.filter((pair): pair is [string, HandInEntry & Record<string, unknown>] => isRecord(pair[1])));
}

export function areHandInsKept(): boolean {
  return isKept(PREFIX);
}

export function discard(keys: Iterable<string>): void {
  for (const key of keys) forget(key);
}
