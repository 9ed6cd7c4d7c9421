import { batch, computed, type ReadonlySignal, signal } from "@preact/signals";
import type { Algorithm, SourceFile, TableChoices } from "rmdp";
import { withPlainBreaks } from "../ui/text";

/** Everything that the user chose, as plain JSON. The same workspace always gives the same screen. */
export interface Workspace {
  files: SourceFile[];
  /** Values for the model's constants, as typed. */
  constants: Record<string, string>;
  /** How to read the model, if it is a table. */
  table: TableChoices;
  /** Empty to let the page propose one that suits the model. */
  query: string;
  /** A set around every exact distribution; `kind` is spelled as on the command line, and `radius` is as typed. */
  uncertainty: { kind: string; radius: string } | null;
  algorithm: Algorithm;
  epsilon: number;
  relative: boolean;
  /** Whether every state must meet the precision; null for "unless the model is large". */
  allStates: boolean | null;
  treatEndComponents: boolean;
  /** The actions that the user has fixed, each after its state's name. The run itself stays that of the optimum. */
  pins: [state: string, action: string][];
  /** In place of pins: the file of a policy with a schedule, a memory or probabilities, or of one for a formula. */
  policy: SourceFile | null;
  /** Where the user has put the states, by their names. Empty to let the page lay them out. */
  places: [state: string, x: number, y: number][];
  /** A state's name, or null for the initial state. */
  selectedState: string | null;
  /** Null for the end of the run. */
  step: number | null;
  /** The open tab of each panel that has left its first. */
  tabs: Record<string, string>;
}

export const DEFAULT_WORKSPACE: Workspace = {
  files: [{ name: "model.rmdp", text: "" }],
  constants: {},
  table: {},
  query: "",
  uncertainty: null,
  algorithm: "auto",
  epsilon: 1e-6,
  relative: false,
  allStates: null,
  treatEndComponents: true,
  pins: [],
  policy: null,
  places: [],
  selectedState: null,
  step: null,
  tabs: {},
};

/** The two parts of `KIND:RADIUS`, unread. Of two balls at once, the one that is not L1 becomes a part of the kind. */
export function splitUncertainty(text = ""): Workspace["uncertainty"] {
  const [, ball, cap] = /^\s*l1\s*:([^:,]*),\s*([a-z].*)$/.exec(text) ?? [];
  const [, first, last] = /^([^:,]*:[^:,]*),\s*l1\s*:(.*)$/.exec(text) ?? [];
  const [other, l1] = [cap ?? first, ball ?? last];
  if (other !== undefined && l1 !== undefined) return { kind: `${other.replaceAll(" ", "")},l1`, radius: l1.trim() };
  const [kind, ...radius] = text.split(":");
  return kind ? { kind: kind.trim(), radius: radius.join(":").trim() } : null;
}

const current = signal(DEFAULT_WORKSPACE);
const openings = signal(0);

export const workspace: ReadonlySignal<Workspace> = current;

/** Counts the calls of `openWorkspace`, for whatever must start afresh with each. */
export const opening: ReadonlySignal<number> = openings;

/** One field of the workspace, for those who must not hear of changes to the others. */
export function field<Key extends keyof Workspace>(key: Key): ReadonlySignal<Workspace[Key]> {
  return computed(() => current.value[key]);
}

/** Whether nothing has been written or drawn yet, which is no mistake of the user's. */
export const isBlank = computed(() => current.value.files.every(({ text }) => !/\S/.test(text)));

/** A longer text is shown in part, and cannot be edited in the page. */
export const MAX_EDITABLE_LENGTH = 2_000_000;

/** The editor counts a line break as one character, so the solver's offsets must too. */
export function withPlainLineBreaks({ name, text }: SourceFile): SourceFile {
  return { name, text: text.length > MAX_EDITABLE_LENGTH ? text : withPlainBreaks(text) };
}

/** Replaces everything, the undo history too, and solves up to the workspace's step. */
export function openWorkspace(opened: Partial<Workspace>): void {
  batch(() => {
    const whole = { ...DEFAULT_WORKSPACE, ...opened };
    current.value = { ...whole, files: whole.files.map(withPlainLineBreaks) };
    openings.value++;
  });
}

/** Changes the model or the question, which is then solved to the end. */
export function edit(change: Partial<Workspace>): void {
  current.value = { ...current.peek(), step: null, ...change };
}

/** Changes what is shown of the same run. */
export function show(
  change: Partial<Pick<Workspace, "pins" | "policy" | "places" | "selectedState" | "step" | "tabs">>,
): void {
  current.value = { ...current.peek(), ...change };
}

export function showTab(panel: string, tab: string): void {
  show({ tabs: { ...current.peek().tabs, [panel]: tab } });
}
