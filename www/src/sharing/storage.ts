import { signal } from "@preact/signals";
import { notify } from "../ui/notices";
import { FIRST_VERSION, isRecord, VERSIONS } from "./screen";

// The browser's local storage, which may be full or switched off. What it refuses is kept until the tab closes.

export type Stored = Record<string, unknown>;

export const SAFARI_RULE =
  "Safari may delete it after seven days without a visit to this site, so keep what matters as a file or a link.";
const WARNED = "rmdp.warned-of-safari";

const refused = new Map<string, Stored>();
const changes = signal(0);
addEventListener("storage", () => changes.value++);

function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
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
  attempt(() => {
    if (!isSmall) return;
    localStorage.setItem(key, JSON.stringify(stored));
    refused.delete(key);
  });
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

export function forget(key: string): void {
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
