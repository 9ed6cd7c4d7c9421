import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { TypedNumber } from "rmdp";
import { notify } from "../ui/notices";
import type { Scale } from "../ui/scales";
import { type NumberChange, NumberInput } from "./NumberInput";

const WOULD_BE_ROUNDED = "This would be rounded here. Type a decimal, or write it in the model's text.";

interface DialProps {
  /** The accessible names of the field and of the slider. */
  name: string;
  sliderName?: string;
  value: number;
  /** The value as typed. An owner that keeps only the value cannot be given a fraction such as 1/3. */
  text?: string;
  scale: Scale;
  objection?: (value: number, typed: TypedNumber) => string | undefined;
  onChange: NumberChange;
  /** In place of its own, for a number that is typed together with others. */
  field?: JSX.Element;
  /** What stands before it, if not its name. */
  children?: ComponentChildren;
}

/** One number, as a slider and a field. A row of a `.dials`. */
export function Dial({
  name,
  sliderName,
  value,
  text,
  scale,
  objection,
  onChange,
  children,
  field,
}: DialProps): JSX.Element {
  // The scale must not change under the pointer, so it stays for as long as the value is the slider's own.
  const [slid, setSlid] = useState<{ value: number; scale: Scale }>();
  const shownScale = slid?.value === value ? slid.scale : scale;
  function slide(chosen: number): void {
    setSlid({ value: chosen, scale: shownScale });
    void Promise.resolve(onChange(chosen, String(chosen))).then(
      (refusal) => typeof refusal === "string" && notify(refusal),
    );
  }
  const objectTo = (typed: TypedNumber): string | undefined =>
    objection?.(typed.value, typed) ?? (text === undefined && !typed.isExact ? WOULD_BE_ROUNDED : undefined);
  return (
    <div class="dial">
      <span class="clipped" aria-hidden="true" title={name}>
        {children ?? name}
      </span>
      <input
        type="range"
        aria-label={sliderName ?? `Slider for ${name}`}
        {...shownScale}
        value={value}
        onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber)}
      />
      {field ?? <NumberInput name={name} text={text ?? String(value)} objection={objectTo} onChange={onChange} />}
    </div>
  );
}
