import { useRef, useState } from "preact/hooks";
import { freshId } from "../teaching/students";
import { notify } from "../ui/notices";
import { withPlainBreaks } from "../ui/text";
import { lasts, type Manuscript, saveManuscript, sheetIdOf } from "./manuscripts";
import { starter } from "./snippets";

interface Writing {
  text: string;
  /** Stores the text at once. A new manuscript begins with the first call. */
  keep(text: string): void;
  /** Whether the browser has taken the text. */
  lasts: boolean;
  /** It outlives its line, which is lost when another text is pasted over this one. */
  sheetId?: string;
}

export function useManuscript(opened: Manuscript | undefined): Writing {
  const last = useRef(opened && { id: opened.id, text: opened.text });
  // An object, so that keeping the same text draws the editor again.
  const [{ text }, setState] = useState(() => ({ text: withPlainBreaks(opened?.text ?? starter(freshId())) }));
  const sheetId = useRef(opened?.sheetId ?? sheetIdOf(text));

  function keep(text: string): void {
    sheetId.current = sheetIdOf(text) ?? sheetId.current;
    const id = saveManuscript(text, last.current, sheetId.current);
    if (last.current && id !== last.current.id)
      notify("Another tab has changed this text, so yours goes on as a copy.");
    if (id !== last.current?.id) history.replaceState(null, "", `#write/${id}`);
    last.current = { id, text };
    setState({ text });
  }

  return { text, keep, lasts: lasts(last.current?.id), sheetId: sheetId.current };
}
