import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Lesson } from "rmdp";
import type { Answers } from "../course/answers";
import { useTask } from "../state/useTask";
import { saveAs, useAfterPause } from "../teaching/authoring/Manuscript";
import { HAND_IN_EXTENSION } from "../teaching/inbox";
import { freshId, present, rename, switchTo } from "../teaching/students";
import { Dialog, DialogButton } from "../ui/Dialog";
import { count } from "../ui/numbers";
import { ProblemText, WithCode } from "../ui/ProblemText";
import { requestAside } from "../worker/aside";
import { LinkField, useFragment } from "./links";

const MAX_NAME_LENGTH = 100;

export interface Reading {
  text: string;
  lesson: Lesson;
  answers: Answers;
}

/** `unreadable` has a reason, or an empty text, for each exercise. */
function Tally({ lesson: { exercises }, answers, unreadable }: Reading & { unreadable: string[] }): JSX.Element {
  const open = exercises.flatMap(({ id, sheet }, index) => {
    const { text, given = sheet.model } = answers.get(id);
    return ["", given.trim()].includes(text.trim()) ? [String(index + 1)] : [];
  });
  const faults = unreadable.flatMap((reason, index) => (reason ? [{ number: index + 1, reason }] : []));
  if (open.length + faults.length === 0) return <p>You have answered every exercise.</p>;
  return (
    <>
      <p class="marking">
        You have answered {exercises.length - open.length - faults.length} of {count(exercises.length, "exercise")}.
        {open.length > 0 && ` Still open: ${new Intl.ListFormat("en-GB").format(open)}.`}
      </p>
      {faults.map(({ number, reason }) => (
        <p key={number} class="marking" data-outcome="wrong" role="alert">
          <strong>Your answer to exercise {number} cannot be read, and would get no mark.</strong>{" "}
          <WithCode text={reason} />
        </p>
      ))}
    </>
  );
}

function HandInDialog({ onClose, ...reading }: Reading & { onClose: () => void }): JSX.Element {
  const { text, lesson, answers } = reading;
  const typedName = present()?.name ?? "";
  const name = typedName.trim();
  const saved = useMemo(() => new Date().toISOString().replace(/\.\d+/, ""), []);
  const all = lesson.exercises.map(({ id }) => ({ id, ...answers.get(id) }));
  const given = all.flatMap(({ id, given }) => (given ? [[id, given]] : []));
  const work = JSON.stringify({ name, saved, answers: all.map(({ id, text }) => [id, text]), given });
  const settled = useAfterPause(work);
  const write = (signal: AbortSignal) =>
    requestAside("writeHandIn", { sheet: text, work: JSON.parse(settled) }, { signal });
  const written = useTask(write, [settled]);
  const file = name && settled === work && !written.isBusy ? written.found?.file : undefined;
  const fragment = useFragment("hand-in", file);
  function handOver(): void {
    onClose();
    switchTo(freshId());
    scrollTo(0, 0);
  }
  return (
    <Dialog title="Hand in" onClose={onClose}>
      <div class="share-ways">
        {written.found ? (
          <Tally {...reading} unreadable={written.found.unreadable} />
        ) : (
          written.isBusy && <p>Reading your answers…</p>
        )}
        <div class="copy-field">
          <label>
            Your name
            <input
              autofocus
              autocomplete="off"
              maxLength={MAX_NAME_LENGTH}
              value={typedName}
              onInput={({ currentTarget }) => rename(currentTarget.value)}
            />
          </label>
        </div>
        <div class="classroom-offer">
          <p class="muted">
            {name ? "Nothing is sent from here: give your teacher the file or the link." : "Enter your name first."}
          </p>
          <button
            type="button"
            class="primary"
            disabled={!file}
            onClick={() => file && saveAs(`${name} ${lesson.title}`, HAND_IN_EXTENSION, file)}
          >
            Save as a file
          </button>
        </div>
        <div class="hand-in-link">{fragment !== undefined && <LinkField fragment={fragment} />}</div>
        {written.problems[0] && (
          <p class="marking" data-outcome="wrong" role="alert">
            <ProblemText problem={written.problems[0]} />
          </p>
        )}
        <div class="classroom-offer">
          <p class="muted">Is someone else next at this computer? Your answers stay under your name.</p>
          <button type="button" disabled={!name} onClick={handOver}>
            Next student
          </button>
        </div>
      </div>
    </Dialog>
  );
}

export function HandInButton(reading: Reading): JSX.Element | null {
  if (reading.lesson.exercises.length === 0) return null;
  return <DialogButton label="Hand in">{(close) => <HandInDialog {...reading} onClose={close} />}</DialogButton>;
}
