import type { InputHTMLAttributes, JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { WithCode } from "../../ui/ProblemText";

/** Resolves to the reason for a refusal. `spare` is the one field that was not typed in, if there is just one. */
type Send = (texts: string[], spare?: number) => Promise<string | undefined>;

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
export function useFields(inForce: string[], send: Send): Fields {
  const id = useId();
  const [typed, setTyped] = useState<(string | undefined)[]>([]);
  const [refusal, setRefusal] = useState<string>();
  const sent = useRef<typeof typed>(undefined);
  /** Since the focus came to these fields. */
  const touched = useRef(new Set<number>()).current;
  const texts = inForce.map((text, at) => typed[at] ?? text);
  const isUnsent = texts.some((text, at) => text !== inForce[at]);

  const fieldAt = (at: number) => document.getElementById(`${id}-${at}`) as HTMLInputElement | null;

  function forget(): void {
    setTyped([]);
    setRefusal(undefined);
  }
  // An undo, or a drag in the simplex, takes the place of what was typed.
  useLayoutEffect(() => {
    const focused = inForce.findIndex((_, at) => fieldAt(at) === document.activeElement);
    if (focused < 0) forget();
    // The next key must replace a number that has changed under the cursor, and not add to it.
    else if (typed[focused] === undefined) fieldAt(focused)?.select();
  }, [JSON.stringify(inForce)]);

  async function commit(): Promise<void> {
    if (!isUnsent) return forget();
    if (sent.current === typed) return;
    sent.current = typed;
    const spares = [...texts.keys()].filter((at) => !touched.has(at) && typed[at] === undefined);
    const reason = await send(texts, spares.length === 1 ? spares[0] : undefined);
    setRefusal(reason);
    // What has been typed since then stays.
    if (!reason) setTyped((now) => now.map((text, at) => (text === typed[at] ? undefined : text)));
  }

  function onKeyDown(event: KeyboardEvent, at: number): void {
    if (event.key === "Escape" && isUnsent) {
      event.stopPropagation();
      forget();
    } else if (event.key === "Enter" && !event.isComposing) {
      event.preventDefault();
      const next = fieldAt(at + 1);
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
    onInput({ currentTarget: { value } }) {
      touched.add(at);
      setTyped((now) => inForce.map((_, own) => (own === at ? value : now[own])));
    },
    onKeyDown: (event) => onKeyDown(event, at),
    onBlur({ relatedTarget }) {
      void commit();
      if (!texts.some((_, own) => fieldAt(own) === relatedTarget)) touched.clear();
    },
  });
  const note = (
    <p id={id} class="dial-note small-print warning" aria-live="polite">
      {refusal && <WithCode text={`Not changed yet. ${refusal}`} />}
    </p>
  );
  return { input, note };
}
