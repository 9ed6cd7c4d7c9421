import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Problem } from "rmdp";
import { download } from "../../ui/download";
import { WithCode } from "../../ui/ProblemText";
import { describeMistake } from "../../ui/text";
import "../../editor/editor.css";
import "../lesson.css";
import "./author.css";

// What writing an exercise and writing a lesson have in common.

const TYPING_PAUSE_MILLISECONDS = 300;

/** Saves a file that is named after its title. */
export function saveAs(title: string, extension: string, content: string): void {
  const words = title.toLowerCase().match(/[\p{L}\p{M}\d]+/gu) ?? ["untitled"];
  download([...words.join("-")].slice(0, 80).join("") + extension, content);
}

/** The value as it was when it last stayed the same for a moment. */
export function useAfterPause<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** Puts text in the place of a stretch, and leads there. One Undo takes it back. */
export function replace(editor: EditorView, from: number, to: number, insert: string): void {
  const annotations = isolateHistory.of("full");
  const effects = EditorView.scrollIntoView(from, { y: "start" });
  editor.dispatch({ changes: { from, to, insert }, selection: { anchor: from }, annotations, effects });
  editor.focus();
}

function underline(editor: EditorView, problems: Problem[]): void {
  const within = (offset = 0) => Math.min(offset, editor.state.doc.length);
  const marks = problems.map(({ place, message }) => ({
    from: within(place?.from),
    to: within(place?.to),
    severity: "error" as const,
    message,
  }));
  editor.dispatch(setDiagnostics(editor.state, marks));
}

interface Props {
  /** "exercise" or "lesson". */
  noun: string;
  /** Read once: from then on the editor holds the text. */
  initial: string;
  onChange: (text: string) => void;
  problems: Problem[];
  editor: { current: EditorView | null };
  /** Shown while there are no problems. */
  children: ComponentChildren;
}

/** An editor, and under it the mistakes in its text, each of which leads to its place. */
export function Manuscript({ noun, initial, onChange, problems, editor, children }: Props): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  const listener = useRef(onChange);
  listener.current = onChange;

  useLayoutEffect(() => {
    const label = `${noun.charAt(0).toUpperCase()}${noun.slice(1)} file`;
    const view = new EditorView({
      parent: parent.current as HTMLElement,
      doc: initial,
      extensions: [
        lineNumbers(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && listener.current(state.doc.toString())),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);
  useEffect(() => underline(editor.current as EditorView, problems), [problems]);

  function goTo(offset = 0): void {
    const anchor = Math.min(offset, editor.current?.state.doc.length ?? 0);
    editor.current?.dispatch({ selection: { anchor }, scrollIntoView: true });
    editor.current?.focus();
  }

  return (
    <>
      <div class="panel author-editor">
        <div class="editor" ref={parent} />
      </div>
      <div class="author-findings" aria-live="polite">
        {problems.length === 0 ? (
          children
        ) : (
          <ul class="bare-list" aria-label={`Mistakes in the ${noun}`}>
            {problems.map((problem, index) => (
              <li key={index}>
                <button type="button" class="marking" data-outcome="wrong" onClick={() => goTo(problem.place?.from)}>
                  <WithCode text={describeMistake(problem)} />
                </button>
              </li>
            ))}
          </ul>
        )}
      </div>
    </>
  );
}
