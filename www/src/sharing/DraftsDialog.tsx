import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { EXAMPLES, titleOf } from "../library";
import { isBinary } from "../state/binary";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog, DialogButton } from "../ui/Dialog";
import { timeOf } from "../ui/text";
import { areDraftsKept, type Draft, deleteUnusedTexts, listDrafts } from "./drafts";
import { completed } from "./largeTexts";
import { saveLinkFile } from "./linkFile";
import type { Screen } from "./screen";
import { forget, notKept, SAFARI_RULE, undoably } from "./storage";
import { openDraft, record, sayNotKept } from "./visit";
import "./sharing.css";

const EXCERPT_CHARACTERS = 200;

function nameOf({ workspace, example, exercise, manuscript }: Screen): string {
  if (manuscript !== undefined) return `Your exercise: ${titleOf(manuscript)}`;
  if (exercise) return `Your work on: ${titleOf(exercise.text)}`;
  const title = EXAMPLES.find(({ id }) => id === example)?.title;
  return title ? `${title}, edited` : workspace.files.map(({ name }) => name).join(", ");
}

interface RowProps {
  draft: Draft;
  onOpen: () => void;
  onDelete: () => void;
}

function DraftRow({ draft, onOpen, onDelete }: RowProps): JSX.Element {
  const { screen, save } = draft;
  const name = nameOf(screen);
  const text = screen.manuscript ?? screen.workspace.files[0]?.text ?? "";
  return (
    <li class="row">
      <button type="button" class="menu-item" onClick={onOpen}>
        {name} <span class="muted">· {timeOf(save.savedAt)}</span>
        <small class="small-print clipped">
          {isBinary(text) ? "A binary file" : text.slice(0, EXCERPT_CHARACTERS)}
        </small>
      </button>
      <button type="button" class="quiet" onClick={() => completed(draft).then(saveLinkFile, sayNotKept)}>
        Save<span class="visually-hidden"> {name} as a file</span>
      </button>
      <DeleteButton name="Delete" of={name} act={onDelete} />
    </li>
  );
}

/** Stands where the draft stood, since a notice would lie behind the dialog. */
function DeletedRow({ draft, onUndo }: { draft: Draft; onUndo: () => void }): JSX.Element {
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => button.current?.focus(), []);
  function undo(): void {
    // The row is about to go, and the keyboard must stay in the dialog.
    button.current?.closest("dialog")?.querySelector("button")?.focus();
    onUndo();
  }
  return (
    <li class="row draft-deleted">
      <button ref={button} type="button" onClick={undo}>
        Undo
      </button>
      <span class="muted clipped">Deleted: {nameOf(draft.screen)}</span>
    </li>
  );
}

function DraftsDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const [deleted, setDeleted] = useState<{ draft: Draft; undo: () => void }[]>([]);
  useLayoutEffect(() => deleteUnusedTexts, []);
  const kept = listDrafts();
  const gone = deleted.filter(({ draft }) => !kept.some(({ save }) => save.key === draft.save.key));
  const rows = [...kept.map((draft) => ({ draft, undo: undefined })), ...gone];
  rows.sort((a, b) => b.draft.save.savedAt - a.draft.save.savedAt);
  function remove(draft: Draft): void {
    setDeleted([...gone, { draft, undo: undoably(() => forget(draft.save.key)) }]);
  }
  function choose(draft: Draft): void {
    onClose();
    void openDraft(draft);
  }
  return (
    <Dialog title="Drafts" width="42rem" onClose={onClose}>
      <p class="muted">
        {rows.length === 0 && "None yet. "}
        {areDraftsKept()
          ? `What you change is kept here, in this browser only. ${SAFARI_RULE}`
          : notKept("your latest drafts")}
      </p>
      <ul class="drafts bare-list">
        {rows.map(({ draft, undo }) =>
          undo ? (
            <DeletedRow key={draft.save.key} draft={draft} onUndo={undo} />
          ) : (
            <DraftRow key={draft.save.key} draft={draft} onOpen={() => choose(draft)} onDelete={() => remove(draft)} />
          ),
        )}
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
