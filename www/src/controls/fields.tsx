import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { Select, type SelectProps } from "../ui/Select";
import "./controls.css";

interface FieldProps {
  label: string;
  /** Shown on hover. */
  hint?: string;
  class?: string;
  /** Makes the control, given the id that the label points to. */
  children: (id: string) => ComponentChildren;
}

/** A control under its label. */
export function Field({ label, hint, class: name = "", children }: FieldProps): JSX.Element {
  const id = useId();
  return (
    <div class={`field ${name}`} title={hint}>
      <label class="small-print" for={id}>
        {label}
      </label>
      {children(id)}
    </div>
  );
}

type ChoiceProps<Value> = SelectProps<Value> & Pick<FieldProps, "label" | "hint" | "class">;

export function Choice<Value extends string>({ label, hint, class: name, ...select }: ChoiceProps<Value>): JSX.Element {
  return (
    <Field {...{ label, hint }} class={name}>
      {(id) => <Select id={id} {...select} />}
    </Field>
  );
}

interface SwitchProps {
  label: string;
  hint: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Switch({ label, hint, checked, onChange }: SwitchProps): JSX.Element {
  return (
    <label class="switch row" title={hint}>
      <input type="checkbox" checked={checked} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}
