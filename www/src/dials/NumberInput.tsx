import type { JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import type { TypedNumber } from "rmdp";
import { WithCode } from "../ui/ProblemText";
import { sentence } from "../ui/text";
import { request } from "../worker/client";
import { useEntry } from "./useEntry";

/** Puts a number in force. A promise of a text refuses it, for that reason. */
export type NumberChange = (value: number, text: string) => unknown;

interface NumberInputProps {
  id?: string;
  /** Its accessible name, where no label points to it. */
  name?: string;
  /** The number in force. */
  text: string;
  /** Why a number is not allowed, if it is not. */
  objection?: (typed: TypedNumber) => string | undefined;
  /** Lets through a text that is no number, such as a blank or a constant's name. Its value is NaN. */
  isAlsoAllowed?: (text: string) => boolean;
  onChange: NumberChange;
  /** Passes a number on only at Enter, or when the field is left. */
  waits?: boolean;
  /** Marks it although nothing wrong was typed. */
  isFaulty?: boolean;
  placeholder?: string;
  class?: string;
  readOnly?: boolean;
  disabled?: boolean;
}

export function wholeNumber({ value, isExact }: TypedNumber): string | undefined {
  return Number.isInteger(value) && isExact ? undefined : "Type a whole number.";
}

/** The page's one field for a number. The solver reads it, so it takes what a model's text takes. */
export function NumberInput(props: NumberInputProps): JSX.Element {
  const { id, name, text: inForce, objection, isAlsoAllowed, onChange, waits = false, isFaulty, ...rest } = props;
  const [input, mistakeId] = [useRef<HTMLInputElement>(null), useId()];

  const entry = useEntry(inForce, async (typed) => {
    const text = typed.trim();
    const number = await request("readNumber", text).catch((error: Error) => error);
    if (!(number instanceof Error)) return objection?.(number) ?? (() => onChange(number.value, text));
    return isAlsoAllowed?.(text) ? () => onChange(Number.NaN, text) : sentence(number.message);
  });
  const { typed, mistake } = entry;

  // A finger on a slider does not take the focus.
  useEffect(() => {
    if (typed === undefined) return;
    const leave = ({ target }: Event): unknown => target === input.current || entry.leave();
    addEventListener("pointerdown", leave, true);
    return () => removeEventListener("pointerdown", leave, true);
  });

  function onKeyDown(event: KeyboardEvent): void {
    if (typed === undefined) return;
    if (event.key === "Enter") entry.confirm();
    else if (!waits && (event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key)) entry.leave();
    else if (event.key === "Escape") entry.cancel();
  }

  return (
    <>
      <input
        class="number"
        {...rest}
        ref={input}
        id={id}
        value={typed ?? inForce}
        aria-label={name}
        aria-invalid={(typed !== undefined && mistake !== undefined) || isFaulty === true}
        aria-describedby={mistake ? mistakeId : undefined}
        data-unsent={(waits && typed !== undefined) || undefined}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        // Typing over all of it begins another edit.
        onBeforeInput={({ currentTarget: { value, selectionStart, selectionEnd } }) =>
          !waits && value && selectionStart === 0 && selectionEnd === value.length && entry.confirm()
        }
        onInput={({ currentTarget }) => entry.type(currentTarget.value, waits)}
        onKeyDown={onKeyDown}
        onBlur={entry.leave}
      />
      {mistake && (
        <span id={mistakeId} class="field-mistake" aria-live="polite">
          <WithCode text={typed === undefined ? `Not changed. ${mistake}` : mistake} />
        </span>
      )}
    </>
  );
}

/** For an owner that keeps only the nearest double. A fraction is shown as it was typed, for as long as it is in force. */
export function DoubleInput({ value, onChange, ...props }: NumberInputProps & { value: number }): JSX.Element {
  const [last, setLast] = useState<{ value: number; text: string }>();
  function change(value: number, text: string): unknown {
    setLast({ value, text });
    return onChange(value, text);
  }
  return <NumberInput {...props} text={last?.value === value ? last.text : props.text} onChange={change} />;
}
