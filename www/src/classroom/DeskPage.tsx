import type { JSX } from "preact";
import { PageFrame } from "../course/PageFrame";
import { forget, isKept, notKept, SAFARI_RULE, undoably } from "../sharing/storage";
import { saveAs } from "../teaching/authoring/Manuscript";
import { withText } from "../teaching/readProse";
import { DeleteButton, offerUndo } from "../ui/DeleteButton";
import { DropTarget, FileButton } from "../ui/files";
import { timeOf } from "../ui/text";
import { goTo } from "./links";
import { editCopy, lasts, listManuscripts, MANUSCRIPTS, type Manuscript } from "./manuscripts";

function Row({ id, title, text, savedAt }: Manuscript): JSX.Element {
  return (
    <li>
      <a href={`#write/${id}`}>{title}</a>
      <span class="muted">{lasts(id) ? timeOf(savedAt) : "Not stored: save it as a file"}</span>
      <button type="button" class="quiet" onClick={() => saveAs(title, ".md", text)}>
        Save<span class="visually-hidden"> {title} as a file</span>
      </button>
      <DeleteButton
        name="Delete"
        of={title}
        act={() =>
          offerUndo(
            `Deleted "${title}" of ${timeOf(savedAt)}.`,
            undoably(() => forget(MANUSCRIPTS + id)),
          )
        }
      />
    </li>
  );
}

/** The list of what the teacher has written. */
export function DeskPage(): JSX.Element {
  const manuscripts = listManuscripts();
  return (
    <PageFrame title="Your lessons and sheets">
      <div class="lesson-text">
        <h1>Your lessons and sheets</h1>
        <p>
          A lesson or a sheet is one text with prose, formulas, live figures and exercises. You write no answers: the
          solver finds them. To start from a lesson of <a href="#course">the course</a>, choose <b>Edit a copy</b> under
          its <b>More</b>.
        </p>
        <p class="classroom-row row-wrapping">
          <a class="course-button primary" href="#write/new">
            Write a new one
          </a>
          <FileButton onFiles={withText(editCopy)}>Open a file…</FileButton>
          <a href="#mark">Mark hand-ins</a>
        </p>
        {manuscripts.length > 0 && (
          <ul class="classroom-list" aria-label="Your texts">
            {manuscripts.map((manuscript) => (
              <Row key={manuscript.id} {...manuscript} />
            ))}
          </ul>
        )}
        <p class="classroom-note">
          {isKept(MANUSCRIPTS)
            ? `What you write is kept in this browser only. ${SAFARI_RULE}`
            : notKept("the texts that you write")}
        </p>
      </div>
      <DropTarget onFiles={withText(editCopy)} title="Drop to edit" />
    </PageFrame>
  );
}

/** Under the list of the course's lessons. */
export function ClassroomLinks(): JSX.Element {
  const read = withText((text) => goTo("sheet", text));
  return (
    <>
      <h2>In a class</h2>
      <p>
        Teachers can <a href="#write">write lessons and sheets</a> of their own, hand them out as links, and{" "}
        <a href="#mark">mark the hand-ins</a> of a whole class. None of it needs an account or a server.
      </p>
      <p class="classroom-row row-wrapping">
        Were you given a sheet as a file? <FileButton onFiles={read}>Open a sheet…</FileButton>
      </p>
      <DropTarget onFiles={read} title="Drop a sheet to open it" />
    </>
  );
}
