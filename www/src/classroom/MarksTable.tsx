import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Grade, Marks, MarksRow, Tally } from "rmdp";
import { Dialog } from "../ui/Dialog";
import { WithCode } from "../ui/ProblemText";
import { sentence } from "../ui/text";

const SIGNS: Record<Grade, string> = { right: "✓", wrong: "✗", undecided: "?", blank: "–" };
const WORDS: Record<Grade, string> = { right: "Right", wrong: "Wrong", undecided: "Undecided", blank: "No answer" };

interface Props {
  marks: Marks;
  onRemove: (row: MarksRow) => void;
}

function placeOf({ folder, source }: MarksRow): string {
  return [folder, source].filter(Boolean).join("/");
}

function Remarks({ remarks }: MarksRow): JSX.Element {
  return <WithCode text={remarks.map(sentence).join(" ")} />;
}

function Student({ row, marks, onRemove, onClose }: Props & { row: MarksRow; onClose: () => void }): JSX.Element {
  function remove(): void {
    onClose();
    onRemove(row);
  }
  return (
    <Dialog title={row.name} width="46rem" onClose={onClose}>
      <div class="share-ways hand-in-answers">
        <p class="muted">
          From {placeOf(row)}
          {row.saved && `, saved at ${row.saved} by the student's clock`}. <Remarks {...row} />
        </p>
        {row.marks.map(({ grade, answer, message }, index) => (
          <section key={index}>
            <h3>
              {index + 1}. {marks.exercises[index]?.title}
            </h3>
            {answer && <pre>{answer}</pre>}
            <p class="marking" data-outcome={grade}>
              <strong>{WORDS[grade]}.</strong> <WithCode text={message} />
            </p>
          </section>
        ))}
        <p>
          <button type="button" onClick={remove}>
            Remove from the table
          </button>
        </p>
      </div>
    </Dialog>
  );
}

export function MarksTable({ marks, onRemove }: Props): JSX.Element {
  const [shown, show] = useState<MarksRow>();
  const hasFolders = marks.rows.some(({ folder }) => folder);
  const hasRemarks = marks.rows.some(({ remarks }) => remarks.length > 0);
  return (
    <div class="marks">
      <table aria-label="Marks">
        <thead>
          <tr>
            <th scope="col">Name</th>
            {marks.exercises.map(({ id, title }, index) => (
              <th key={id} scope="col" title={title}>
                {index + 1}
                {id !== String(index + 1) && <small> {id}</small>}
              </th>
            ))}
            <th scope="col">Total</th>
            {hasFolders && (
              <th scope="col" class="marks-folder">
                Folder
              </th>
            )}
            {hasRemarks && (
              <th scope="col" class="marks-remarks">
                Remarks
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {marks.rows.map((row, index) => (
            <tr key={index}>
              <th scope="row">
                <button type="button" class="quiet" aria-haspopup="dialog" onClick={() => show(row)}>
                  <bdi>{row.name}</bdi>
                </button>
              </th>
              {row.marks.map(({ grade }, column) => (
                <td key={column} data-grade={grade}>
                  <span role="img" aria-label={WORDS[grade]}>
                    {SIGNS[grade]}
                  </span>
                </td>
              ))}
              <td>{row.total}</td>
              {hasFolders && (
                <td class="marks-folder">
                  <bdi>{row.folder}</bdi>
                </td>
              )}
              {hasRemarks && (
                <td class="marks-remarks">
                  <Remarks {...row} />
                </td>
              )}
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row">Right, of {marks.rows.length}</th>
            {marks.exercises.map(({ id, right }) => (
              <td key={id}>{right}</td>
            ))}
            <td colSpan={1 + Number(hasFolders) + Number(hasRemarks)} />
          </tr>
        </tfoot>
      </table>
      {shown && <Student row={shown} marks={marks} onRemove={onRemove} onClose={() => show(undefined)} />}
    </div>
  );
}

export function Refused({ marks, onRemove }: Props): JSX.Element | null {
  if (marks.refused.length === 0) return null;
  return (
    <>
      <h2>Not marked</h2>
      <ul class="classroom-list" aria-label="Not marked">
        {marks.refused.map((row, index) => (
          <li key={index}>
            <span>
              <b>{placeOf(row)}</b>
              {row.name && ` (${row.name})`}: <WithCode text={sentence(row.refusal ?? "")} />
            </span>
            <button type="button" class="quiet" onClick={() => onRemove(row)}>
              Remove<span class="visually-hidden"> {placeOf(row)}</span>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}

export function WrongAnswers({ exercises }: { exercises: Tally[] }): JSX.Element | null {
  if (exercises.every(({ wrong }) => wrong.length === 0)) return null;
  return (
    <>
      <h2>The commonest wrong answers</h2>
      {exercises.map(
        ({ id, title, wrong }, index) =>
          wrong.length > 0 && (
            <section key={id} class="wrong-answers" aria-label={`Wrong answers to exercise ${index + 1}`}>
              <h3>
                {index + 1}. {title}
              </h3>
              <ul>
                {wrong.map(({ answer, message, count }, rank) => (
                  <li key={rank}>
                    <b>{count} ×</b> {answer && !message.startsWith(`\`${answer}\``) && <code>{answer}</code>}{" "}
                    <WithCode text={message} />
                  </li>
                ))}
              </ul>
            </section>
          ),
      )}
    </>
  );
}
