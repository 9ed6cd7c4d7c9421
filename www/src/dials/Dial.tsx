import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import type { TypedNumber } from "rmdp";
import type { Scale } from "../ui/scales";
import { NumberInput } from "./NumberInput";

const WOULD_BE_ROUNDED = "This would be rounded here. Type a decimal, or write it in the model's text.";

interface DialProps {
  /** The accessible names of the field and of the slider. */
  name: string;
  sliderName?: string;
  value: number;
  /** The value as typed. An owner that keeps only the value cannot be given a fraction such as 1/3. */
  text?: string;
  scale: Scale;
  objection?: (value: number) => string | undefined;
  onChange: (value: number, text: string) => void;
  /** What stands before it, if not its name. */
  children?: ComponentChildren;
}

/** One number, as a slider and a field. A row of a `.dials`. */
export function Dial({ name, sliderName, value, text, scale, objection, onChange, children }: DialProps): JSX.Element {
  const id = useId();
  const objectTo = (typed: TypedNumber): string | undefined =>
    objection?.(typed.value) ?? (text === undefined && !typed.isExact ? WOULD_BE_ROUNDED : undefined);
  return (
    <div class="dial">
      <span class="clipped" aria-hidden="true" title={name}>
        {children ?? name}
      </span>
      <input
        type="range"
        aria-label={sliderName ?? `Slider for ${name}`}
        {...scale}
        value={value}
        onInput={({ currentTarget }) => onChange(currentTarget.valueAsNumber, String(currentTarget.valueAsNumber))}
      />
      <NumberInput id={id} name={name} text={text ?? String(value)} objection={objectTo} onChange={onChange} />
    </div>
  );
}
