import type { JSX } from "preact";
import type { GridShape } from "rmdp";
import { canEdit, editModel, isWrittenIn } from "../../state/editing";
import { notify } from "../../ui/notices";
import { setting } from "../common/setting";
import { shorten } from "../common/text";
import { LABEL_SIGNS } from "./paint";

/** Each click builds the model twice. */
const MAX_CELLS = 64 * 64;

const chosen = setting("brush");

/** The labels that a click can place, and the one that it does place, if any. */
export function brushesOf({ columns, rows }: GridShape, labels: string[]): { brushes: string[]; brush?: string } {
  const isOffered = canEdit.value && isWrittenIn("prism") && columns.length * rows.length <= MAX_CELLS;
  const brushes = isOffered ? labels.slice(0, LABEL_SIGNS.length) : [];
  return { brushes, brush: brushes.find((label) => label === chosen.get()) };
}

/** Puts a label on a cell or takes it off, in the model's text. */
export async function toggleCell(shape: GridShape, label: string, column: number, row: number): Promise<void> {
  const valueAt = ({ name, first, step }: GridShape["rows"], at: number): [string, number] => [name, first + at * step];
  const place = [valueAt(shape.columns, column), valueAt(shape.rows, row)];
  const refusal = await editModel({ of: "cell", label, place });
  if (refusal) notify(`The cell was not changed. ${refusal}`);
}

export function Brushes({ brushes, brush }: ReturnType<typeof brushesOf>): JSX.Element | null {
  if (brushes.length === 0) return null;
  return (
    <fieldset class="brushes row-wrapping" aria-label="Click to">
      <span class="muted" aria-hidden="true">
        Click to
      </span>
      <button type="button" aria-pressed={brush === undefined} onClick={() => chosen.set("")}>
        select
      </button>
      {brushes.map((label) => (
        <button key={label} type="button" aria-pressed={label === brush} onClick={() => chosen.set(label)}>
          place {shorten(label, 14)}
        </button>
      ))}
    </fieldset>
  );
}
