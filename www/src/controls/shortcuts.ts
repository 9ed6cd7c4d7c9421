import { concealed } from "../state/modes";
import { goTo, runOrPause, stepBack, stepForward } from "../state/playback";

interface Shortcut {
  /** As `KeyboardEvent.key` has it. */
  key: string;
  keys: string;
  does: string;
  act: () => void;
}

/** They work wherever the focus is not on something that needs the key. */
export const SHORTCUTS: Shortcut[] = [
  { key: "ArrowRight", keys: "→", does: "Step", act: stepForward },
  { key: "ArrowLeft", keys: "←", does: "Back", act: stepBack },
  { key: " ", keys: "Space", does: "Run or pause", act: runOrPause },
  { key: "Home", keys: "Home", does: "Reset", act: () => goTo(0) },
  { key: "End", keys: "End", does: "Go to the end of the run", act: () => goTo(null) },
];

const NEEDS_EVERY_KEY = "input:not([type=checkbox]), select, textarea, .cm-editor, .board, dialog, [role=menu]";
const NEEDS_SPACE = "button, input, summary, a";

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    const shortcut = SHORTCUTS.find(({ key }) => key === event.key);
    const isPlain = !(event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey);
    if (!shortcut || !isPlain || concealed.peek()) return;
    const taken = event.key === " " ? `${NEEDS_EVERY_KEY}, ${NEEDS_SPACE}` : NEEDS_EVERY_KEY;
    if (event.target instanceof Element && event.target.closest(taken)) return;
    event.preventDefault();
    shortcut.act();
  });
}
