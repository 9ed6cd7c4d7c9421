import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { undoably } from "../sharing/storage";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog, DialogButton } from "../ui/Dialog";
import { timeOf } from "../ui/text";
import {
  asksWho,
  forgetStudent,
  freshId,
  present,
  type Student,
  setAsksWho,
  student,
  students,
  switchTo,
} from "./students";
import "./students.css";

/** The others are in the dialog. */
const MAX_OFFERED = 3;

function nameOf({ name, seenAt }: Student): string {
  return name.trim() || (seenAt ? `the student of ${timeOf(seenAt)}` : "the first student");
}

function Continue({ who, choose }: { who: Student; choose: (id: string) => void }): JSX.Element {
  return (
    <button type="button" onClick={() => choose(who.id)}>
      <span>
        Continue as <bdi>{nameOf(who)}</bdi>
      </span>
    </button>
  );
}

function Roll({ choose, onClose }: { choose: (id: string) => void; onClose: () => void }): JSX.Element {
  const [deleted, setDeleted] = useState<{ name: string; undo: () => void }>();
  function pick(id: string): void {
    onClose();
    choose(id);
  }
  function remove(who: Student): void {
    setDeleted({ name: nameOf(who), undo: undoably(() => forgetStudent(who.id)) });
  }
  function undo(): void {
    deleted?.undo();
    setDeleted(undefined);
  }
  return (
    <Dialog title="Who is working?" onClose={onClose}>
      <div class="share-ways">
        <p>
          Each student has answers of their own in this browser. There are no passwords, so delete yours if others are
          not to see them.
        </p>
        <p>
          <button type="button" class="primary" onClick={() => pick(freshId())}>
            Start as a new student
          </button>
        </p>
        {students().map((who) => (
          <div key={who.id} class="student-row row">
            <Continue who={who} choose={pick} />
            <DeleteButton name="Delete" of={`the answers of ${nameOf(who)}`} act={() => remove(who)} />
          </div>
        ))}
        {deleted && (
          <p role="status">
            Deleted the answers of <bdi>{deleted.name}</bdi>.{" "}
            <button type="button" onClick={undo}>
              Undo
            </button>
          </p>
        )}
        <label>
          <input type="checkbox" checked={asksWho()} onChange={() => setAsksWho(!asksWho())} /> This computer is shared:
          ask in every new tab
        </label>
      </div>
    </Dialog>
  );
}

/** Says whose answers are on screen, and lets another student take over. `children` follow the name. */
export function StudentBar({
  onSwitch,
  children,
}: {
  onSwitch?: () => void;
  children?: ComponentChildren;
}): JSX.Element {
  const bar = useRef<HTMLElement>(null);
  const [who, known] = [present(), students()];
  const isAsking = !who && known.length > 0 && asksWho();
  function choose(id: string): void {
    switchTo(id);
    onSwitch?.();
    // The button that was pressed may be about to go.
    bar.current?.focus();
  }
  return (
    <section ref={bar} class="student-bar row-wrapping" data-asking={isAsking} aria-label="Student" tabIndex={-1}>
      {isAsking ? (
        <>
          <b>Who is working?</b>
          {known.slice(0, MAX_OFFERED).map((who) => (
            <Continue key={who.id} who={who} choose={choose} />
          ))}
          <button type="button" onClick={() => choose(student.value)}>
            I am new here
          </button>
        </>
      ) : (
        <p>
          {who?.name.trim() && (
            <>
              Working as <bdi>{who.name}</bdi>.{" "}
            </>
          )}
          {children}
        </p>
      )}
      <DialogButton label={isAsking ? "More…" : "Switch student"} class="quiet">
        {(close) => <Roll choose={choose} onClose={close} />}
      </DialogButton>
    </section>
  );
}
