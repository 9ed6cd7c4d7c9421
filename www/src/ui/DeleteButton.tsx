import type { JSX } from "preact";
import { notify } from "./notices";

interface DeleteButtonProps {
  name: string;
  /** What it acts on, for those who cannot see the row. */
  of?: string;
  act: () => void;
}

/** Deletes at once; `act` offers the way back. The second click of a double click would hit the row that moved up. */
export function DeleteButton({ name, of, act }: DeleteButtonProps): JSX.Element {
  return (
    <button type="button" class="quiet" onClick={({ detail }) => detail <= 1 && act()}>
      {name}
      {of && <span class="visually-hidden"> {of}</span>}
    </button>
  );
}

export function offerUndo(message: string, undo: () => void): void {
  notify(message, { action: { label: "Undo", run: undo, takesFocus: true } });
}
