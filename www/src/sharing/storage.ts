import { signal } from "@preact/signals";
import { notify } from "../ui/notices";
import { FIRST_VERSION, isRecord, VERSIONS } from "./screen";

// The browser's local storage, which may be full or switched off. What it refuses is kept until the tab closes.

export type Stored = Record<string, unknown>;

export const SAFARI_RULE =
  "Safari may delete it after seven days without a visit to this site, so keep what matters as a file or a link.";
const WARNED = "rmdp.warned-of-safari";

const PROBE = "rmdp.probe";
/** About what an answer takes. */
const PROBE_CHARACTERS = 1000;

const refused = new Map<string, Stored>();
const changes = signal(0);
addEventListener("storage", ({ key }) => key === PROBE || changes.value++);
/** Whether the browser takes a small value, once that has been tried. */
let hasRoom: boolean | undefined;
/** What has been forgotten since `undoably` began. */
let forgotten: Map<string, Stored> | undefined;

function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function write(key: string, text: string): boolean {
  try {
    localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/** Undefined if there is nothing under the key that this release can read. */
export function load(key: string): Stored | undefined {
  const stored: unknown = refused.get(key) ?? attempt(() => JSON.parse(localStorage.getItem(key) ?? "null"));
  return isRecord(stored) && VERSIONS.includes(stored.version) ? stored : undefined;
}

/** Whether the value will outlive the tab. Unless `isSmall`, the browser is not even asked. */
export function store(key: string, value: object, isSmall = true): boolean {
  const stored = { version: FIRST_VERSION, ...value };
  refused.set(key, stored);
  if (isSmall) {
    if (write(key, JSON.stringify(stored))) refused.delete(key);
    else hasRoom = undefined;
  }
  changes.value = changes.peek() + 1;
  if (!refused.has(key)) warnOfSafariOnce();
  return !refused.has(key);
}

/** The note that the warning was given goes with the rest, so it is given again after a loss. */
function warnOfSafariOnce(): void {
  // Every browser on an iPhone or iPad names this vendor, and has the same rule.
  if (!navigator.vendor?.startsWith("Apple") || load(WARNED)) return;
  store(WARNED, {});
  notify(`Your work is kept in this browser only. ${SAFARI_RULE}`, { action: { label: "OK", run: () => {} } });
}

/**
 * Whether all that is stored under a prefix will outlive the tab, and more can be. Ask this before telling the user
 * that something is kept. A component that calls it follows every change.
 */
export function isKept(prefix: string): boolean {
  if (hasRoom === undefined) {
    hasRoom = write(PROBE, " ".repeat(PROBE_CHARACTERS));
    attempt(() => localStorage.removeItem(PROBE));
  }
  return !keysFrom(prefix).some((key) => refused.has(key)) && hasRoom;
}

/** What to say in place of "kept in this browser", of things in the plural. */
export function notKept(things: string): string {
  return `This browser's storage is full or switched off, so ${things} will be lost when you reload or close this tab.`;
}

/** Returns a function that brings back all that `action` has forgotten, unless it has been stored anew since. */
export function undoably(action: () => void): () => void {
  const lost = new Map<string, Stored>();
  forgotten = lost;
  action();
  forgotten = undefined;
  return () => {
    for (const [key, value] of lost) if (!load(key)) store(key, value);
  };
}

export function forget(key: string): void {
  const stored = forgotten && load(key);
  if (stored) forgotten?.set(key, stored);
  hasRoom = undefined;
  refused.delete(key);
  attempt(() => localStorage.removeItem(key));
  changes.value = changes.peek() + 1;
}

/** A component that calls this is drawn again whenever any tab stores something. */
export function keysFrom(prefix: string): string[] {
  void changes.value;
  const keys = new Set([...(attempt(() => Object.keys(localStorage)) ?? []), ...refused.keys()]);
  return [...keys].filter((key) => key.startsWith(prefix));
}

/** A short name for a text, for use in keys (FNV-1a). Stored keys depend on it, so it never changes. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
