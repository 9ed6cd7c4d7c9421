import type { JSX } from "preact";
import { EXAMPLES, titleOf } from "../library";
import { isBinary } from "../state/binary";
import { Dialog, DialogButton } from "../ui/Dialog";
import { SureButton } from "../ui/SureButton";
import { timeOf } from "../ui/text";
import { type Draft, listDrafts } from "./drafts";
import { saveLinkFile } from "./linkFile";
import type { Screen } from "./screen";
import { forget, SAFARI_RULE } from "./storage";
import { openDraft, record } from "./visit";
import "./sharing.css";

const EXCERPT_CHARACTERS = 200;

function nameOf({ workspace, example, exercise, manuscript }: Screen): string {
  if (manuscript !== undefined) return `Your exercise: ${titleOf(manuscript)}`;
  if (exercise) return `Your work on: ${titleOf(exercise.text)}`;
  const title = EXAMPLES.find(({ id }) => id === example)?.title;
  return title ? `${title}, edited` : workspace.files.map(({ name }) => name).join(", ");
}

function DraftRow({ draft, onOpen }: { draft: Draft; onOpen: () => void }): JSX.Element {
  const { screen, save } = draft;
  const name = nameOf(screen);
  const text = screen.manuscript ?? screen.workspace.files[0]?.text ?? "";
  function remove(button: HTMLElement): void {
    // The row is about to go, and the keyboard must stay in the dialog.
    button.closest("dialog")?.querySelector("button")?.focus();
    forget(save.key);
  }
  return (
    <li class="row">
      <button type="button" class="menu-item" onClick={onOpen}>
        {name} <span class="muted">· {timeOf(save.savedAt)}</span>
        <small class="small-print clipped">
          {isBinary(text) ? "A binary file" : text.slice(0, EXCERPT_CHARACTERS)}
        </small>
      </button>
      <button type="button" class="quiet" onClick={() => saveLinkFile(screen)}>
        Save<span class="visually-hidden"> {name} as a file</span>
      </button>
      <SureButton name="Delete" of={name} act={remove} />
    </li>
  );
}

function DraftsDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const drafts = listDrafts();
  function choose(draft: Draft): void {
    onClose();
    openDraft(draft);
  }
  return (
    <Dialog title="Drafts" width="42rem" onClose={onClose}>
      <p class="muted">
        {drafts.length === 0 && "None yet. "}
        What you edit is kept here, in this browser only. {SAFARI_RULE}
      </p>
      <ul class="drafts bare-list">
        {drafts.map((draft) => (
          <DraftRow key={draft.save.key} draft={draft} onOpen={() => choose(draft)} />
        ))}
      </ul>
    </Dialog>
  );
}

export function DraftsButton(): JSX.Element {
  return (
    <DialogButton label="Drafts" class="quiet" onOpen={record}>
      {(close) => <DraftsDialog onClose={close} />}
    </DialogButton>
  );
}
