import type { Algorithm, TableChoices } from "rmdp";
import { DEFAULT_WORKSPACE, type Workspace } from "../state/workspace";
import { plainNumber } from "../ui/numbers";

// Links, link files, drafts and progress are written in the oldest version that holds them, so that old readers open
// all that they can. Add a version only when an old reader would go wrong.

export const FIRST_VERSION = 1;
/** A screen's radius can be a text, such as `1/3`, and not only a number. It can have a policy's file. */
const SECOND_VERSION = 2;
export const VERSIONS: unknown[] = [FIRST_VERSION, SECOND_VERSION];

/** A student's work on an exercise. */
export interface Attempt {
  /** The exercise file. */
  text: string;
  /** As typed or chosen. The answer to an editing exercise is the workspace's model. */
  answer: string;
  /** Whether the answer has been handed in, so that whoever opens a link sees it marked. */
  isChecked: boolean;
  /** Whether the solver's findings are shown. */
  isRevealed: boolean;
}

/** All that a link or a draft restores. */
export interface Screen {
  workspace: Workspace;
  /** The example whose story is shown. */
  example?: string;
  exercise?: Attempt;
  /** An exercise file that is being written. Links leave it out. */
  manuscript?: string;
  /** Whether it began as the first screen, which shows little. Links leave it out. */
  isWelcome?: boolean;
}

/** A link or a file that cannot be opened. The message is for the user. */
export class Unreadable extends Error {}

const MAX_FILES = 50;
const ALGORITHMS: Record<Algorithm, true> = {
  auto: true,
  "best-effort": true,
  bounded: true,
  optimistic: true,
  game: true,
};

type Check = (value: unknown) => boolean;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const isText: Check = (value) => typeof value === "string";
const isFlag: Check = (value) => typeof value === "boolean";
const isAmount: Check = (value) => Number.isFinite(value) && (value as number) >= 0;
const isTextTable: Check = (value) => isRecord(value) && Object.values(value).every(isText);
const isPair: Check = (value) => Array.isArray(value) && value.length === 2 && value.every(isText);
const isCoordinate: Check = (value) => typeof value === "number" && Math.abs(value) <= 1e9;
const isPlace: Check = (value) =>
  Array.isArray(value) && value.length === 3 && isText(value[0]) && value.slice(1).every(isCoordinate);
const isFile: Check = (value) => isRecord(value) && isText(value.name) && isText(value.text);

function orNull(check: Check): Check {
  return (value) => value === null || check(value);
}

function orAbsent(check: Check): Check {
  return (value) => value === undefined || check(value);
}

const TABLE: Record<keyof TableChoices, Check> = {
  columns: (value) => isRecord(value) && Object.values(value).flat().every(isText),
  sheet: isText,
  initial: isText,
  confidence: isAmount,
  sets: (value) => value === "interval" || value === "l1" || value === "point",
  support: (value) => value === "listed" || value === "any" || value === "unseen",
};
const WORKSPACE: Record<keyof Workspace, Check> = {
  files: (value) => Array.isArray(value) && value.length > 0 && value.length <= MAX_FILES && value.every(isFile),
  constants: isTextTable,
  table: (value) => isRecord(value) && Object.entries(TABLE).every(([key, check]) => orAbsent(check)(value[key])),
  query: isText,
  uncertainty: orNull(
    (value) => isRecord(value) && isText(value.kind) && (isText(value.radius) || Number.isFinite(value.radius)),
  ),
  algorithm: (value) => isText(value) && Object.hasOwn(ALGORITHMS, value as string),
  epsilon: isAmount,
  relative: isFlag,
  allStates: orNull(isFlag),
  treatEndComponents: isFlag,
  pins: (value) => Array.isArray(value) && value.every(isPair),
  policy: orNull(isFile),
  places: (value) => Array.isArray(value) && value.every(isPlace),
  selectedState: orNull(isText),
  step: orNull((value) => isAmount(value) && Number.isSafeInteger(value)),
  tabs: isTextTable,
};
const ATTEMPT: Record<keyof Attempt, Check> = { text: isText, answer: isText, isChecked: isFlag, isRevealed: isFlag };
const NO_ATTEMPT: Attempt = { text: "", answer: "", isChecked: false, isRevealed: false };

/** The fields that pass their checks. Missing ones get their default, and those of later releases are dropped. */
function readFields<T extends object>(stored: unknown, checks: Record<keyof T, Check>, defaults: T): T {
  if (!isRecord(stored)) throw new Unreadable("It is damaged: it describes no screen.");
  const present = Object.entries<Check>(checks).filter(([key]) => stored[key] !== undefined);
  const wrong = present.find(([key, check]) => !check(stored[key]));
  if (wrong) throw new Unreadable(`It is damaged: its "${wrong[0]}" is not valid.`);
  return { ...defaults, ...Object.fromEntries(present.map(([key]) => [key, stored[key]])) };
}

/** Checks a screen that comes from outside this run of the page. */
export function readScreen(stored: unknown): Screen {
  const checks = { workspace: isRecord, example: isText, exercise: isRecord, manuscript: isText, isWelcome: isFlag };
  const { workspace, exercise, ...texts } = readFields<Partial<Screen>>(stored, checks, {});
  const { uncertainty, ...others } = readFields(workspace, WORKSPACE, DEFAULT_WORKSPACE);
  return {
    ...texts,
    workspace: { ...others, uncertainty: uncertainty && { ...uncertainty, radius: String(uncertainty.radius) } },
    exercise: exercise && readFields(exercise, ATTEMPT, NO_ATTEMPT),
  };
}

/** What is stored for a screen. */
export function writeScreen(screen: Screen): { version: number; screen: object } {
  const { uncertainty, policy } = screen.workspace;
  if (policy) return { version: SECOND_VERSION, screen };
  if (!uncertainty) return { version: FIRST_VERSION, screen };
  const radius = plainNumber(uncertainty.radius);
  if (radius === undefined) return { version: SECOND_VERSION, screen };
  const workspace = { ...screen.workspace, uncertainty: { ...uncertainty, radius } };
  return { version: FIRST_VERSION, screen: { ...screen, workspace } };
}

export function checkVersion(version: unknown): void {
  if (VERSIONS.includes(version)) return;
  if (typeof version !== "number" || version < FIRST_VERSION)
    throw new Unreadable("It is damaged: it has no known version.");
  throw new Unreadable("It was made by a newer version of rmdp. Reload the page, or open it in a newer copy.");
}

export function freshAttempt(text: string): Attempt {
  return { ...NO_ATTEMPT, text };
}

/** The number of characters in the screen's texts, found without copying them. */
export function sizeOf({ workspace, exercise, manuscript }: Screen): number {
  const texts = [...workspace.files, workspace.policy, exercise].map((it) => it?.text ?? "");
  return texts.reduce((sum, text) => sum + text.length, manuscript?.length ?? 0);
}

/** Whether two pieces of plain JSON are equal. Unlike comparing their texts, it copies no large model. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  const own = (record: object, key: string): unknown => (Object.hasOwn(record, key) ? record[key as never] : undefined);
  for (const key in a) if (!isSame(own(a, key), own(b, key))) return false;
  for (const key in b) if (own(b, key) !== undefined && !Object.hasOwn(a, key)) return false;
  return true;
}
