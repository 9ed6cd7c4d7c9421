import type { JSX } from "preact";
import { useState } from "preact/hooks";

interface SureButtonProps {
  name: string;
  /** What it acts on, for those who cannot see the row. */
  of?: string;
  act: (button: HTMLElement) => void;
}

/** A button for what cannot be undone, which has to be pressed twice. */
export function SureButton({ name, of = "", act }: SureButtonProps): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  return (
    <button
      type="button"
      class={isAsking ? "draft-delete" : "quiet"}
      onClick={({ currentTarget }) => (isAsking ? act(currentTarget) : setAsking(true))}
      onBlur={() => setAsking(false)}
    >
      {isAsking ? `${name} for good?` : name}
      {of && <span class="visually-hidden"> {of}</span>}
    </button>
  );
}
