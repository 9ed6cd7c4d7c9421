import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Lesson } from "rmdp";
import type { Answers } from "../course/answers";
import { load, store } from "../sharing/storage";
import { useTask } from "../state/useTask";
import { saveAs, useAfterPause } from "../teaching/authoring/Manuscript";
import { HAND_IN_EXTENSION } from "../teaching/inbox";
import { Dialog, DialogButton } from "../ui/Dialog";
import { count } from "../ui/numbers";
import { ProblemText } from "../ui/ProblemText";
import { requestAside } from "../worker/aside";
import { LinkField, useFragment } from "./links";

const STUDENT = "rmdp.student";
const MAX_NAME_LENGTH = 100;

export interface Reading {
  text: string;
  lesson: Lesson;
  answers: Answers;
}

function Tally({ lesson: { exercises }, answers }: Reading): JSX.Element {
  const open = exercises.flatMap(({ id, sheet }, index) =>
    ["", sheet.model.trim()].includes(answers.get(id).text.trim()) ? [String(index + 1)] : [],
  );
  if (open.length === 0) return <p>You have answered every exercise.</p>;
  return (
    <p class="marking">
      You have answered {exercises.length - open.length} of {count(exercises.length, "exercise")}. Still open:{" "}
      {new Intl.ListFormat("en-GB").format(open)}.
    </p>
  );
}

function Ways({ text, lesson, answers, name }: Reading & { name: string }): JSX.Element {
  const saved = useMemo(() => new Date().toISOString().replace(/\.\d+/, ""), []);
  const pairs = lesson.exercises.map(({ id }) => [id, answers.get(id).text]);
  const work = JSON.stringify({ name, saved, answers: pairs });
  const settled = useAfterPause(work);
  const write = (signal: AbortSignal) =>
    requestAside("writeHandIn", { sheet: text, work: JSON.parse(settled) }, { signal });
  const written = useTask(write, [settled]);
  const file = name && settled === work && !written.isBusy ? written.found : undefined;
  const fragment = useFragment("hand-in", file);
  return (
    <>
      <div class="copy-field">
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
    </>
  );
}

function HandInDialog({ onClose, ...reading }: Reading & { onClose: () => void }): JSX.Element {
  const [name, setName] = useState(() => String(load(STUDENT)?.name ?? ""));
  function rename({ currentTarget: { value } }: { currentTarget: HTMLInputElement }): void {
    setName(value);
    store(STUDENT, { name: value });
  }
  return (
    <Dialog title="Hand in" onClose={onClose}>
      <div class="share-ways">
        <Tally {...reading} />
        <div class="copy-field">
          <label>
            Your name
            <input autofocus autocomplete="name" maxLength={MAX_NAME_LENGTH} value={name} onInput={rename} />
          </label>
        </div>
        <Ways {...reading} name={name.trim()} />
      </div>
    </Dialog>
  );
}

export function HandInButton(reading: Reading): JSX.Element | null {
  if (reading.lesson.exercises.length === 0) return null;
  return <DialogButton label="Hand in">{(close) => <HandInDialog {...reading} onClose={close} />}</DialogButton>;
}
