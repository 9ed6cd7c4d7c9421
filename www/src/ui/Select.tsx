import type { ComponentChildren, JSX } from "preact";

export interface SelectProps<Value> {
  id?: string;
  /** Its accessible name, where no label points to it. */
  name?: string;
  title?: string;
  value: Value;
  onChoose: (value: Value) => void;
  disabled?: boolean;
  /** The options. */
  children: ComponentChildren;
}

export function Select<Value extends string>({ name, onChoose, ...select }: SelectProps<Value>): JSX.Element {
  return (
    <select {...select} aria-label={name} onChange={({ currentTarget }) => onChoose(currentTarget.value as Value)} />
  );
}

export type Titles<Value extends string> = Record<Value, { title: string; hint?: string }>;

/** An option for each key of a table, or for each pair of a value and a title. */
export function options(
  titles: Titles<string> | [string, string][],
  isOffered?: (value: string) => boolean,
): JSX.Element[] {
  const pairs = Array.isArray(titles) ? titles : Object.entries(titles).map(([value, { title }]) => [value, title]);
  return pairs.map(([value = "", title]) => (
    <option key={value} value={value} disabled={isOffered?.(value) === false}>
      {title}
    </option>
  ));
}

type PickerProps<Value> = SelectProps<Value> & { name: string; hint?: string; class?: string };

/** A compact select under its name. */
export function Picker<Value extends string>({ hint, class: kind, ...select }: PickerProps<Value>): JSX.Element {
  return (
    <label class={kind} title={hint}>
      <span>{select.name}</span>
      <Select {...select} />
    </label>
  );
}
