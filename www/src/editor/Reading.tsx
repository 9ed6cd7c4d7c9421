import type { JSX } from "preact";
import type { Heading, TableReading } from "rmdp";
import { readOnly } from "../state/modes";
import { built, outline, refusal } from "../state/run";
import { assignHeading, COLUMNS, chooseForTable, tableChoices } from "../state/table";
import { edit } from "../state/workspace";
import { count } from "../ui/numbers";
import { ProblemText } from "../ui/ProblemText";
import { options, Select } from "../ui/Select";
import "./reading.css";

/** A wider table has pickers for these first headings, and for the later ones that are read. */
const MOST_PICKERS = 40;

function ColumnPicker({ text, column }: Heading): JSX.Element {
  return (
    <label class={column ? "reading-field is-read" : "reading-field"}>
      <code title={text}>{text}</code>
      <Select
        name={`Column ${text}`}
        value={column ?? ""}
        onChoose={(name) => assignHeading(text, column, name || undefined)}
      >
        <option value="">ignored</option>
        {options(COLUMNS.map((name) => [name, name]))}
      </Select>
    </label>
  );
}

/** `table` is absent while the text is refused, and the headings then have only their likely meanings. */
function Columns({ table }: { table?: TableReading }): JSX.Element {
  const likely = outline.value?.headings ?? [];
  const headings = likely.map(({ text, column }) => ({
    text,
    column: table && !table.columns.some(([name, heading]) => name === column && heading === text) ? undefined : column,
  }));
  return (
    <fieldset class="reading-fields" aria-label="Columns">
      {headings.map(
        (heading, at) =>
          heading.text && (heading.column || at < MOST_PICKERS) && <ColumnPicker key={at} {...heading} />,
      )}
      <label class="reading-field reading-start">
        <span>Start in</span>
        <input
          value={tableChoices.value.initial ?? ""}
          placeholder="the first state"
          title="A state, or a distribution such as: mild 0.7, severe 0.3"
          autocomplete="off"
          spellcheck={false}
          onInput={({ currentTarget }) => chooseForTable({ initial: currentTarget.value || undefined })}
        />
      </label>
    </fieldset>
  );
}

function title(table?: TableReading): string {
  if (!table) return "Say what each column holds";
  return `${count(table.rows, "row")}${table.rows === 1 ? ":" : ", each"} ${table.rowMeaning}`;
}

/** How a table was understood, with the means to correct that, and the warnings about any model. */
export function Reading(): JSX.Element | null {
  const isRefused = refusal.value?.of === "model";
  const { table, warnings = [] } = (isRefused ? null : built.value) ?? {};
  const isTable = outline.value?.syntaxes.includes("csv") && (table || isRefused);
  if (!isTable && warnings.length === 0) return null;
  const hasChoices = Object.values(tableChoices.value).some((choice) => choice !== undefined);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it can scroll, also by keyboard
    <section class="model-reading scrolling" aria-label="How the model was read" tabIndex={0}>
      {isTable && (
        <fieldset class="reading-table" disabled={readOnly.value}>
          <header class="row">
            <h2>{title(table)}</h2>
            {hasChoices && (
              <button type="button" class="quiet" title="Forget these choices" onClick={() => edit({ table: {} })}>
                Defaults
              </button>
            )}
          </header>
          <Columns table={table} />
        </fieldset>
      )}
      {warnings.map((warning) => (
        <p key={warning} class="warning">
          <ProblemText problem={{ message: warning }} />
        </p>
      ))}
    </section>
  );
}
