import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Point } from "../views/layout/types";
import { typeAhead } from "./keys";
import type { Pad } from "./Pad";
import { partsAt, type Spot } from "./spot";

interface NameFieldProps {
  pad: Pad;
  spot: Spot;
  /** Its middle, in the pixels of the canvas. */
  at: Point;
  onDone: () => void;
}

/** Renames a state or an action where it stands. */
export function NameField({ pad, spot, at, onDone }: NameFieldProps): JSX.Element {
  const { state, action } = partsAt(pad.model.peek(), spot) ?? {};
  const [name] = useState((action ?? state)?.name ?? "");
  const [typed, setTyped] = useState(name);
  const input = useRef<HTMLInputElement>(null);
  const isSent = useRef(false);
  useLayoutEffect(() => {
    const [ahead = "", ...later] = pad.typedAhead.split("\n");
    pad.typedAhead = later.join("\n");
    input.current?.focus({ preventScroll: true });
    input.current?.select();
    if (!ahead) return;
    input.current?.setRangeText(ahead, 0, name.length, "end");
    setTyped(ahead);
    if (later.length > 0) void finish(ahead);
  }, []);

  function send(text: string): Promise<void> | undefined {
    if (isSent.current) return;
    isSent.current = true;
    return text === name || text.trim() === "" ? undefined : pad.act(spot, { rename: text });
  }

  /** With no text, it gives up the names that wait too. */
  async function finish(text?: string): Promise<void> {
    const sent = send(text ?? name);
    if (sent) await sent;
    // After a refusal the field stays, for another try.
    if (sent && pad.refusal.peek()) isSent.current = false;
    else if (pad.naming.peek()[0] === spot) {
      pad.naming.value = text === undefined ? [] : pad.naming.peek().slice(1);
      onDone();
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.isComposing || (isSent.current && typeAhead(pad, event))) return;
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    void finish(event.key === "Enter" ? typed : undefined);
  }

  function onBlur(): void {
    if (pad.naming.peek()[0] !== spot) return;
    void send(typed);
    pad.naming.value = [];
  }

  return (
    <input
      ref={input}
      class="name-field"
      style={{ left: at.x, top: at.y, width: `${Math.max(9, typed.length + 3)}ch` }}
      aria-label={action ? "Name of the action" : "Name of the state"}
      value={typed}
      data-unsent={typed !== name || undefined}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      enterKeyHint="done"
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onKeyDown={onKeyDown}
      onBlur={onBlur}
    />
  );
}
