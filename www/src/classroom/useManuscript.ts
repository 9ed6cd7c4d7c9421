import { useRef, useState } from "preact/hooks";
import { notify } from "../ui/notices";
import { withPlainBreaks } from "../ui/text";
import { lasts, type Manuscript, saveManuscript } from "./manuscripts";
import { STARTER } from "./snippets";

interface Writing {
  text: string;
  /** Stores the text at once. A new manuscript begins with the first call. */
  keep(text: string): void;
  /** Whether the browser has taken the text. */
  lasts: boolean;
}

export function useManuscript(opened: Manuscript | undefined): Writing {
  const last = useRef(opened && { id: opened.id, text: opened.text });
  // An object, so that keeping the same text draws the editor again.
  const [{ text }, setState] = useState({ text: withPlainBreaks(opened?.text ?? STARTER) });

  function keep(text: string): void {
    const id = saveManuscript(text, last.current);
    if (last.current && id !== last.current.id)
      notify("Another tab has changed this text, so yours goes on as a copy.");
    if (id !== last.current?.id) history.replaceState(null, "", `#write/${id}`);
    last.current = { id, text };
    setState({ text });
  }

  return { text, keep, lasts: lasts(last.current?.id) };
}
