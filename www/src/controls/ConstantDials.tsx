import type { JSX } from "preact";
import type { Constant } from "rmdp";
import { Dial } from "../dials/Dial";
import { wholeNumber } from "../dials/NumberInput";
import { useNumber } from "../dials/useNumber";
import { useScale } from "../dials/useScale";
import { canEdit, editModel, useHeld } from "../state/editing";
import { outline } from "../state/run";
import { field, opening } from "../state/workspace";
import { count } from "../ui/numbers";

/** The rest are folded away. */
const MAX_SHOWN = 3;

const given = field("constants");

/** A decimal or a fraction, and no other expression. */
const NUMBER = /^[-+−]?[\d.]+(e[-+]?\d+)?(\s*\/\s*[\d.]+(e[-+]?\d+)?)?$/i;

function ConstantDial({ constant: { name, definition = "", isInteger } }: { constant: Constant }): JSX.Element {
  const [held, hold] = useHeld<string>();
  const text = held ?? definition;
  const value = useNumber(text);
  function change(_: number, chosen: string): Promise<string | undefined> {
    const changing = editModel({ of: "definition", name, number: chosen }, `constant ${name}`);
    hold(chosen);
    return changing;
  }
  return (
    <Dial
      name={name}
      value={value ?? 0}
      text={text}
      scale={useScale(value, isInteger)}
      objection={(_, typed) => (isInteger ? wholeNumber(typed) : undefined)}
      onChange={change}
    >
      <code>{name}</code>
    </Dial>
  );
}

function List({ constants }: { constants: Constant[] }): JSX.Element {
  return (
    <div class="dials">
      {constants.map((constant) => (
        <ConstantDial key={`${opening.value} ${constant.name}`} constant={constant} />
      ))}
    </div>
  );
}

/** A slider for each constant that the text defines as a number, or for those in `names`. It edits the text. */
export function ConstantDials({ names }: { names?: string[] }): JSX.Element | null {
  const isFree = ({ name, definition }: Constant): boolean =>
    NUMBER.test(definition ?? "") && !Object.hasOwn(given.value, name) && (names?.includes(name) ?? true);
  // Whole numbers tend to be sizes, which are the least interesting to turn.
  const constants = (outline.value?.constants ?? [])
    .filter(isFree)
    .sort((a, b) => Number(a.isInteger) - Number(b.isInteger));
  if (constants.length === 0 || !canEdit.value) return null;
  const folded = constants.slice(MAX_SHOWN);
  return (
    <div class="constant-dials">
      <List constants={constants.slice(0, MAX_SHOWN)} />
      {folded.length > 0 && (
        <details>
          <summary class="small-print">{count(folded.length, "more constant")}</summary>
          <List constants={folded} />
        </details>
      )}
    </div>
  );
}
