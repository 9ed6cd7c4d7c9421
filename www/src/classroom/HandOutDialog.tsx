import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { titleOf } from "../library";
import { CopyField, frameCode } from "../sharing/Share";
import { useTask } from "../state/useTask";
import { saveAs } from "../teaching/authoring/Manuscript";
import { freshId } from "../teaching/students";
import { Dialog } from "../ui/Dialog";
import { requestAside } from "../worker/aside";
import { LinkField, useFragment } from "./links";
import { likelyId, meetSheet } from "./versions";

interface Props {
  text: string;
  /** The id that the sheet has had, if any. */
  sheetId?: string;
  /** Takes the text once its header has an id. */
  onIdentify: (text: string) => void;
  onClose: () => void;
}

export function HandOutDialog({ text: written, sheetId, onIdentify, onClose }: Props): JSX.Element {
  const [newId, setNewId] = useState<string>();
  const firstId = useRef(sheetId);
  async function identify(signal: AbortSignal): Promise<string> {
    firstId.current ??= (await likelyId(written)) ?? freshId();
    const id = newId ?? firstId.current;
    const text = await requestAside("identifyLesson", { text: written, id }, { signal });
    await meetSheet(text, await requestAside("readLesson", text, { signal }), signal);
    signal.throwIfAborted();
    if (text !== written) onIdentify(text);
    return text;
  }
  const { found, refusal, isBusy } = useTask(identify, [newId]);
  const text = isBusy ? undefined : found;
  const fragment = useFragment("sheet", text);
  return (
    <Dialog title="Hand it out" onClose={onClose}>
      <div class="share-ways">
        <div class="hand-out-links share-ways">
          {refusal && <p role="alert">{refusal}</p>}
          {fragment !== undefined && <LinkField fragment={fragment} />}
          {fragment && <CopyField label="Code for a course page" text={frameCode(fragment)} />}
        </div>
        <div class="classroom-offer">
          <p class="muted">
            The link and the file hold the whole text. A student who chooses "Edit a copy" sees your hints and
            explanations, and the solver's answers: a sheet is for practice, and is no exam.
          </p>
          <button type="button" disabled={!text} onClick={() => text && saveAs(titleOf(text), ".md", text)}>
            Save as a file
          </button>
        </div>
        <div class="classroom-offer">
          <p class="muted" aria-live="polite">
            {newId
              ? "This is now a new sheet, which shares no answers or hand-ins with the earlier one."
              : "To correct the sheet, edit it and hand out the new link: answers and hand-ins carry over. If you have rewritten it for another week, make it a new sheet."}
          </p>
          <button type="button" onClick={() => setNewId(newId ? undefined : freshId())}>
            {newId ? "Keep it the same sheet" : "Make it a new sheet"}
          </button>
        </div>
      </div>
    </Dialog>
  );
}
