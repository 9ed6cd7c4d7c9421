import type { JSX } from "preact";
import type { Heading, Problem, TableReading } from "rmdp";
import { readOnly } from "../state/modes";
import { built, outline, refusal } from "../state/run";
import { assignHeading, COLUMNS, chooseColumns, chooseForTable, tableChoices } from "../state/table";
import { edit } from "../state/workspace";
import { count } from "../ui/numbers";
import { ProblemText, WithCode } from "../ui/ProblemText";
import { options, Select } from "../ui/Select";
import "./reading.css";

/** A wider table has pickers for these first headings, and for the later ones that are read. */
const MOST_PICKERS = 40;

type PickerProps = Heading & { rewards: string[]; isInMatrix: boolean };

function ColumnPicker({ text, column, rewards, isInMatrix }: PickerProps): JSX.Element {
  // A matrix's column of numbers is a successor unless it is something else.
  const isSuccessor = isInMatrix && column === "next";
  return (
    <label class={column ? "reading-field is-read" : "reading-field"}>
      <code title={text}>{text}</code>
      <Select
        name={`Column ${text}`}
        value={column ?? ""}
        onChoose={(name) => assignHeading(text, column, name || undefined, rewards)}
      >
        {!isSuccessor && <option value="">ignored</option>}
        {options(COLUMNS.map((name) => [name, name]))}
      </Select>
    </label>
  );
}

function SheetPicker({ sheets, read }: { sheets: string[]; read?: string }): JSX.Element {
  return (
    <label class="reading-field is-read">
      <span>Sheet</span>
      <Select name="Sheet" value={read ?? ""} onChoose={(sheet) => chooseForTable({ sheet, columns: undefined })}>
        {!read && <option value="">choose…</option>}
        {options(sheets.map((name) => [name, name]))}
      </Select>
    </label>
  );
}

/** Where a table can be read in two ways, its refusal offers each as a flag. Here each is a button. */
function Answers({ problem }: { problem?: Problem }): JSX.Element | null {
  const flags = [...(problem?.suggestion ?? "").matchAll(/`(?:--columns )?([a-z]+)=([^`]*)`/g)];
  const answers = flags.filter(([, column = "", heading]) => COLUMNS.includes(column) && heading !== "HEADING");
  if (answers.length === 0) return null;
  return (
    <div class="row reading-answers">
      {answers.map(([flag, column = "", heading = ""]) => (
        <button key={flag} type="button" onClick={() => chooseColumns({ [column]: heading })}>
          {heading ? `Read “${heading}” as ${column}` : `There is no ${column} column`}
        </button>
      ))}
    </div>
  );
}

/** `table` is absent while the text is refused, and the headings then have only their likely meanings. */
function Columns({ table }: { table?: TableReading }): JSX.Element {
  const { headings: likely = [], sheets = [], sheet } = outline.value ?? {};
  const isRead = ({ text, column }: Heading) =>
    !table || column === "next" || table.columns.some(([name, heading]) => name === column && heading === text);
  const headings = likely.map((heading) => (isRead(heading) ? heading : { ...heading, column: undefined }));
  const of = (wanted: string) => headings.filter(({ column }) => column === wanted).map(({ text }) => text);
  const shared = { rewards: of("reward"), isInMatrix: of("next").length > 1 };
  const isShown = ({ text, column }: Heading, at: number) =>
    text && (at < MOST_PICKERS || (column && !(column === "next" && shared.isInMatrix)));
  return (
    <fieldset class="reading-fields" aria-label="Columns">
      {sheets.length > 1 && <SheetPicker sheets={sheets} read={sheet} />}
      {headings.map((heading, at) => isShown(heading, at) && <ColumnPicker key={at} {...heading} {...shared} />)}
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
          {table?.findings.map((finding) => (
            <p key={finding}>
              <WithCode text={finding} />
            </p>
          ))}
          {isRefused && <Answers problem={refusal.value?.problems[0]} />}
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
