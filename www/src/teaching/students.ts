import { signal } from "@preact/signals";
import { forget, keysFrom, load, store } from "../sharing/storage";

// The students who share a browser. Each has answers, progress and a name of their own, and a tab belongs to one.
// The first has the id "", so that what a browser held before it was shared stays where it is.

export const ANSWERS = "rmdp.answer.";
export const PROGRESS = "rmdp.progress.";
const STUDENT = "rmdp.student";
/** Who worked last, and whether a new tab asks who is there. In the tab's own storage: whose tab it is. */
const SHARING = "rmdp.sharing";

export interface Student {
  id: string;
  name: string;
  seenAt?: number;
}

export function freshId(): string {
  return [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
}

function inTab<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

function sharing(): { last?: unknown; asks?: unknown } {
  return (keysFrom(SHARING).length > 0 && load(SHARING)) || {};
}

export function asksWho(): boolean {
  return sharing().asks === true;
}

export function setAsksWho(asks: boolean): void {
  store(SHARING, { ...sharing(), asks });
}

/** Where the page asks, a new tab is a newcomer's until told otherwise, so it shows and overwrites nobody's work. */
export const student = signal<string>(
  inTab((tab) => tab.getItem(SHARING)) ?? (asksWho() ? freshId() : String(sharing().last ?? "")),
);

function keyFor(id: string, key: string): string {
  return id ? `${key}@${id}` : key;
}

function ownerOf(key: string): string {
  return key.split("@")[1] ?? "";
}

/** Where the present student's value of a key is stored. A component that calls this follows a switch. */
export function ownKey(key: string): string {
  return keyFor(student.value, key);
}

/** The latest first. */
export function students(): Student[] {
  function read(key: string): Student {
    const { name, seenAt } = load(key) ?? {};
    return { id: ownerOf(key), name: String(name ?? ""), seenAt: typeof seenAt === "number" ? seenAt : undefined };
  }
  return keysFrom(STUDENT)
    .map(read)
    .sort((a, b) => (b.seenAt ?? 0) - (a.seenAt ?? 0));
}

/** Undefined for a newcomer who has done nothing yet. */
export function present(): Student | undefined {
  return students().find(({ id }) => id === student.value);
}

function workOf(id: string): string[] {
  return [...keysFrom(ANSWERS), ...keysFrom(PROGRESS)].filter((key) => ownerOf(key) === id);
}

function checkIn(name = present()?.name ?? ""): void {
  inTab((tab) => tab.setItem(SHARING, student.value));
  // A switch checks in two students within a millisecond, and their order must still be known.
  store(ownKey(STUDENT), { name, seenAt: Math.max(Date.now(), (students()[0]?.seenAt ?? 0) + 1) });
  store(SHARING, { ...sharing(), last: student.value });
}

/** Stores a piece of the present student's work. */
export function storeOwn(key: string, value: object): void {
  store(ownKey(key), value);
  checkIn();
}

/** Once a browser holds someone's name, the next person may be someone else. */
export function rename(name: string): void {
  checkIn(name);
  if (sharing().asks === undefined) setAsksWho(true);
}

export function switchTo(id: string): void {
  // Whoever leaves stays on the list, unless there is nothing to come back to.
  if (workOf(student.value).length > 0) checkIn();
  else if (!present()?.name) forget(ownKey(STUDENT));
  student.value = id;
  rename(present()?.name ?? "");
}

export function forgetStudent(id: string): void {
  for (const key of [...workOf(id), keyFor(id, STUDENT)]) forget(key);
}
