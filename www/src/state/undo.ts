import { effect, untracked } from "@preact/signals";
import { History } from "./History";
import { edit, opening, type Workspace, workspace } from "./workspace";

// The one history of the workspace. A step is all that follows one act of the user's: a press, a drag, or a run of
// keys in one field. What the page then adds by itself, such as a proposed query, belongs to that step.

const TYPING_PAUSE_MILLISECONDS = 800;
const MAX_KEPT_CHARACTERS = 50e6;
/** What is typed here is no part of the workspace, or not yet, so the browser undoes it. */
const OWN_UNDO = "textarea, dialog, .cm-panel, [data-unsent], input:not(main *)";

/** The workspace less what merely looking at it changes. */
type Chosen = Omit<Workspace, "selectedState" | "step" | "tabs">;

function chosenOf({ selectedState, step, tabs, ...chosen }: Workspace): Chosen {
  return chosen;
}

function isSame({ files: these, ...a }: Chosen, { files: those, ...b }: Chosen): boolean {
  const isSameFile = these.every(({ name, text }, at) => name === those[at]?.name && text === those[at].text);
  const keys = Object.keys(a) as (keyof typeof a)[];
  const isSameField = (key: keyof typeof a): boolean =>
    a[key] === b[key] || JSON.stringify(a[key]) === JSON.stringify(b[key]);
  return these.length === those.length && isSameFile && keys.every(isSameField);
}

function roomFor({ files }: Chosen): number {
  return Math.ceil(MAX_KEPT_CHARACTERS / files.reduce((sum, { text }) => sum + text.length, 1));
}

/** `onRestore` must call `restore`, which brings back a state with these files. */
export const undoListeners: { onRestore?(files: Workspace["files"], restore: () => void): void } = {};

function restore(state: Chosen): void {
  if (undoListeners.onRestore) undoListeners.onRestore(state.files, () => edit(state));
  else edit(state);
}

export const undoHistory = new History(chosenOf(workspace.peek()), restore, isSame, roomFor);

function isTyping({ key, ctrlKey, metaKey, target }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey) return false;
  const slides = key.startsWith("Arrow") && (target as Element).matches("[type=range]");
  return slides || /^(.|Backspace|Delete|Shift|Dead|Process|Unidentified)$/u.test(key);
}

function watchActs(): void {
  let last = { target: null as EventTarget | null, time: 0, isTyping: false };
  let isPressed = false;
  function act(event: Event, isTyping: boolean, goesOn: boolean): void {
    const isSoon = event.target === last.target && event.timeStamp - last.time < TYPING_PAUSE_MILLISECONDS;
    if (!(goesOn && isSoon)) undoHistory.beginStep();
    last = { target: event.target, time: event.timeStamp, isTyping };
  }
  const listen = <Type extends keyof WindowEventMap>(type: Type, heed: (event: WindowEventMap[Type]) => void): void =>
    addEventListener(type, heed, { capture: true });
  listen("keydown", (event) => act(event, isTyping(event), isTyping(event) && last.isTyping));
  listen("input", (event) => isPressed || act(event, last.isTyping, true));
  for (const type of ["paste", "cut", "drop"] as const) listen(type, (event) => act(event, false, false));
  // A screen reader clicks without a pointer.
  listen("click", (event) => event.detail === 0 && act(event, false, false));
  listen("pointerdown", (event) => {
    // An open menu of a select keeps the release to itself.
    isPressed = !(event.target as Element).matches("select");
    act(event, false, false);
  });
  for (const type of ["pointerup", "pointercancel"] as const) listen(type, () => (isPressed = false));
}

function hasOwnUndo({ target, defaultPrevented }: Event): boolean {
  return defaultPrevented || (target instanceof Element && target.closest(OWN_UNDO) !== null);
}

export function startHistory(): void {
  let opened = -1;
  effect(() => {
    const [now, isNew] = [chosenOf(workspace.value), opened !== opening.value];
    opened = opening.value;
    untracked(() => (isNew ? undoHistory.reset(now) : undoHistory.note(now)));
  });
  watchActs();
  addEventListener("keydown", (event) => hasOwnUndo(event) || undoHistory.handleKey(event));
  // The browser's Edit menu, and a shake of the phone.
  addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history") || hasOwnUndo(event)) return;
    event.preventDefault();
    if (event.inputType === "historyUndo") undoHistory.undo();
    else undoHistory.redo();
  });
}
