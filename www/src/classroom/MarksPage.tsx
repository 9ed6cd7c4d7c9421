import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { MarksRow } from "rmdp";
import { PageFrame } from "../course/PageFrame";
import { undoably } from "../sharing/storage";
import { saveAs } from "../teaching/authoring/Manuscript";
import { areHandInsKept, collected, collectFiles, discard } from "../teaching/inbox";
import { isLessonFile, withText } from "../teaching/readProse";
import { DeleteButton, offerUndo } from "../ui/DeleteButton";
import { DropTarget, FileButton } from "../ui/files";
import { notify } from "../ui/notices";
import { count } from "../ui/numbers";
import { WithCode } from "../ui/ProblemText";
import { options, Select } from "../ui/Select";
import { describeMistake } from "../ui/text";
import { MarksTable, Refused, WrongAnswers } from "./MarksTable";
import { type Candidate, candidates, chooseSheet, forgetSheet, markAgainst, markedSheet } from "./markedSheet";
import { useMarks } from "./useMarks";

/** Without it, Excel misreads every name that is not plain ASCII. */
const BYTE_ORDER_MARK = "\uFEFF";

function optionFor({ id, title, note }: Candidate): [string, string] {
  return [id, note ? `${title} (${note})` : title];
}

function SheetChoice({ sheets, chosen }: { sheets: Candidate[]; chosen?: Candidate }): JSX.Element {
  return (
    <div class="classroom-row row-wrapping">
      <label for="marked-sheet">Sheet</label>
      <Select id="marked-sheet" value={chosen?.id ?? ""} onChoose={chooseSheet}>
        <option value="">{chosen ? "The one that the hand-ins name" : "Choose the one that you handed out"}</option>
        {[...new Set(sheets.map(({ group }) => group))].map((name) => (
          <optgroup key={name} label={name}>
            {options(sheets.filter(({ group }) => group === name).map(optionFor))}
          </optgroup>
        ))}
      </Select>
      <FileButton onFiles={withText(markAgainst)}>Open a sheet…</FileButton>
    </div>
  );
}

function HandInChoice({ add }: { add: (files: File[]) => void }): JSX.Element {
  const [pasted, setPasted] = useState("");
  function addLinks(event: Event): void {
    event.preventDefault();
    if (pasted.trim()) add([new File([pasted], "pasted text")]);
    setPasted("");
  }
  return (
    <form class="classroom-row row-wrapping" onSubmit={addLinks}>
      <b>Hand-ins</b>
      <FileButton multiple onFiles={add}>
        Add files…
      </FileButton>
      <textarea
        rows={1}
        aria-label="Links to hand-ins"
        placeholder="or paste links"
        value={pasted}
        onInput={({ currentTarget }) => setPasted(currentTarget.value)}
      />
      <button type="submit">Add the links</button>
    </form>
  );
}

/** The teacher's table of students by exercises. */
export function MarksPage(): JSX.Element {
  const [entries, sheets] = [collected(), candidates()];
  const sheet = markedSheet(sheets, [...entries.values()]);
  const { report, rows, done, problems } = useMarks(sheet?.text, entries);
  const [readings, setReadings] = useState(0);
  const isBusy = readings > 0 || done !== undefined;

  async function add(files: File[]): Promise<void> {
    setReadings((readings) => readings + 1);
    // A sheet among many files may be a student's, so only one that comes alone is the teacher's.
    if (files.length === 1 && files[0] && (await isLessonFile(files[0]))) {
      withText(markAgainst)(files);
    } else {
      const { length } = await collectFiles(files);
      if (length > 0) notify(`${count(length, "hand-in")} could not be stored, and will be gone after a reload.`);
    }
    setReadings((readings) => readings - 1);
  }

  function remove(row: MarksRow): void {
    const substance = ({ name, saved, marks, refusal, source, folder }: MarksRow) =>
      JSON.stringify([name.toLowerCase(), saved, marks, folder || row.folder, refusal && [refusal, source]]);
    discard([...rows].filter(([, other]) => substance(other) === substance(row)).map(([key]) => key));
  }

  function clear(): void {
    discard(entries.keys());
    forgetSheet();
  }

  function status(): string {
    if (readings > 0) return "Reading…";
    if (entries.size === 0)
      return "Drop the hand-ins on this page, as files, a folder or a zip. Nothing leaves this browser.";
    if (done !== undefined) return `Marking ${done} of ${entries.size}…`;
    if (report) return `${count(report.marks.rows.length, "hand-in")} marked, ${report.marks.refused.length} not.`;
    const titles = new Set(
      [...entries.values()].flatMap(({ handIn }) => (handIn ? [`"${handIn.sheet.slice(0, 100)}"`] : [])),
    );
    const named = titles.size > 0 ? `: they name ${[...titles].slice(0, 3).join(", ")}` : "";
    return `${count(entries.size, "hand-in")} waiting. Choose or open the sheet${named}.`;
  }

  const tools = entries.size > 0 && (
    <>
      <DeleteButton
        name="Clear the table"
        act={() => offerUndo(`Cleared ${count(entries.size, "hand-in")}.`, undoably(clear))}
      />
      <button
        type="button"
        class="primary"
        disabled={isBusy || !report}
        onClick={() => report && saveAs(`${report.marks.title} marks`, ".csv", BYTE_ORDER_MARK + report.csv)}
      >
        Export as CSV
      </button>
    </>
  );
  return (
    <PageFrame title="Marks" tools={tools}>
      <div class="lesson-text marks-page" data-busy={isBusy}>
        <h1>Marks{report && `: ${report.marks.title}`}</h1>
        <SheetChoice sheets={sheets} chosen={sheet} />
        <HandInChoice add={add} />
        <p role="status">{status()}</p>
        {problems[0] && (
          <p class="marking" data-outcome="wrong" role="alert">
            <strong>The sheet has a mistake.</strong> <WithCode text={describeMistake(problems[0])} />
          </p>
        )}
        {report && <Refused marks={report.marks} onRemove={remove} />}
        {report && report.marks.rows.length > 0 && (
          <>
            <h2>By student</h2>
            <MarksTable marks={report.marks} onRemove={remove} />
            <WrongAnswers exercises={report.marks.exercises} />
          </>
        )}
        <p class="classroom-note">
          The solver marks every answer afresh, against your sheet. Students can ask the same solver, and can type any
          name, so this is a record of practice and no exam.{" "}
          {areHandInsKept()
            ? "The hand-ins stay in this browser until you clear the table."
            : "Not all hand-ins can be stored in this browser: keep their files."}
        </p>
      </div>
      <DropTarget onFiles={add} title="Drop to mark" />
    </PageFrame>
  );
}
