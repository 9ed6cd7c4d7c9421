import type { ComponentChildren, InputHTMLAttributes, JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { WithCode } from "../ui/ProblemText";

interface Fields {
  /** The attributes of the input at a position. */
  input(at: number): InputHTMLAttributes<HTMLInputElement>;
  /** Says why what stands in the fields is not in force. */
  note?: JSX.Element;
}

/**
 * Fields whose texts only make sense together, such as the probabilities of an action. They are sent as a whole at
 * Enter and whenever one is left, and never while typing. What is refused stays to be mended, marked as not in force.
 */
export function useFields(inForce: string[], send: (texts: string[]) => Promise<string | undefined>): Fields {
  const id = useId();
  const [typed, setTyped] = useState<(string | undefined)[]>([]);
  const [refusal, setRefusal] = useState<string>();
  const sent = useRef<typeof typed>(undefined);
  const ownChanges = useRef(0);
  const texts = inForce.map((text, at) => typed[at] ?? text);
  const isUnsent = texts.some((text, at) => text !== inForce[at]);

  function forget(): void {
    setTyped([]);
    setRefusal(undefined);
  }
  // An undo, or a drag in the simplex, takes the place of what was typed.
  useLayoutEffect(() => void (ownChanges.current === 0 && forget()), [JSON.stringify(inForce)]);

  async function commit(): Promise<void> {
    if (!isUnsent) return forget();
    if (sent.current === typed) return;
    sent.current = typed;
    ownChanges.current++;
    const reason = await send(texts);
    setRefusal(reason);
    // What has been typed since then stays.
    if (!reason) setTyped((now) => now.map((text, at) => (text === typed[at] ? undefined : text)));
    ownChanges.current--;
  }

  function onKeyDown(event: KeyboardEvent, at: number): void {
    if (event.key === "Escape" && isUnsent) {
      event.stopPropagation();
      forget();
    } else if (event.key === "Enter" && !event.isComposing) {
      event.preventDefault();
      const next = document.getElementById(`${id}-${at + 1}`) as HTMLInputElement | null;
      void commit();
      next?.focus();
      next?.select();
    }
  }

  const input: Fields["input"] = (at) => ({
    id: `${id}-${at}`,
    value: texts[at],
    "data-unsent": isUnsent || undefined,
    "aria-invalid": refusal !== undefined,
    "aria-describedby": refusal && id,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: false,
    onInput: ({ currentTarget: { value } }) =>
      setTyped((now) => inForce.map((_, own) => (own === at ? value : now[own]))),
    onKeyDown: (event) => onKeyDown(event, at),
    onBlur: commit,
  });
  const note = (
    <p id={id} class="unsent-note small-print warning" aria-live="polite">
      {refusal && <WithCode text={`Not changed yet. ${refusal}`} />}
    </p>
  );
  return { input, note };
}

interface TextFieldProps {
  /** Its accessible name. */
  name: string;
  text: string;
  placeholder?: string;
  send: (text: string) => Promise<string | undefined>;
  /** What stands before it. */
  children: ComponentChildren;
}

export function TextField({ name, text, placeholder, send, children }: TextFieldProps): JSX.Element {
  const { input, note } = useFields([text], ([typed = ""]) => send(typed));
  return (
    <>
      <label class="form-row">
        <span class="clipped">{children}</span>
        <input aria-label={name} placeholder={placeholder} {...input(0)} />
      </label>
      {note}
    </>
  );
}
