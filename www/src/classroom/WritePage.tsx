import type { EditorView } from "@codemirror/view";
import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { Key } from "rmdp";
import { passingAnswers } from "../course/answers";
import { LessonView } from "../course/LessonView";
import { DeadEnd, PageFrame } from "../course/PageFrame";
import { useLesson } from "../course/useLesson";
import { titleOf } from "../library";
import { useTask } from "../state/useTask";
import { Manuscript, replace, saveAs, useAfterPause } from "../teaching/authoring/Manuscript";
import { KINDS } from "../teaching/exercises/template";
import { Menu, MenuHeading, MenuItem } from "../ui/Menu";
import { count } from "../ui/numbers";
import { HandOutDialog } from "./HandOutDialog";
import { goTo } from "./links";
import { loadManuscript, type Manuscript as Stored } from "./manuscripts";
import { markAgainst } from "./markedSheet";
import { reviewLesson } from "./review";
import { type Addition, snippet } from "./snippets";
import { useManuscript } from "./useManuscript";
import { WritingHelp } from "./WritingHelp";

function save(text: string): void {
  saveAs(titleOf(text), ".md", text);
}

function Findings({ keys }: { keys?: Key[] }): JSX.Element {
  if (!keys) return <p class="muted">Checking…</p>;
  const unsolved = keys.flatMap(({ isFound }, index) => (isFound ? [] : [String(index + 1)]));
  if (unsolved.length === 0) {
    return (
      <p class="marking" data-outcome="right">
        No mistakes. The solver can mark {count(keys.length, "exercise")}.
      </p>
    );
  }
  return (
    <p class="marking">
      <strong>The solver found no solution to exercise {new Intl.ListFormat("en-GB").format(unsolved)}.</strong> It
      cannot try every edit, so solve it in the preview before you hand it out.
    </p>
  );
}

function AddMenu({ editor }: { editor: { current: EditorView | null } }): JSX.Element {
  function item(addition: Addition, title: string): JSX.Element {
    function add(): void {
      const text = editor.current?.state.doc.toString() ?? "";
      const gap = text.endsWith("\n") ? "\n" : "\n\n";
      if (editor.current) replace(editor.current, text.length, text.length, gap + snippet(addition, text));
    }
    return (
      <MenuItem key={addition} onSelect={add}>
        {title}
      </MenuItem>
    );
  }
  return (
    <Menu label="Add">
      {item("model", "Model")}
      {item("figure", "Figure")}
      <MenuHeading>Exercise</MenuHeading>
      {Object.entries(KINDS).map(([kind, title]) => item(kind as Addition, title))}
    </Menu>
  );
}

function Writer({ opened }: { opened?: Stored }): JSX.Element {
  const { text, keep, lasts, sheetId } = useManuscript(opened);
  const editor = useRef<EditorView | null>(null);
  const settled = useAfterPause(text);
  const { lesson } = useLesson(settled);
  const review = useTask((signal) => reviewLesson(settled, signal), [settled]);
  const answers = useMemo(() => passingAnswers(), []);
  const [showsAnswers, setShowsAnswers] = useState(false);
  const [dialog, setDialog] = useState<"hand-out" | "help">();
  const isReady = settled === text && !review.isBusy && review.found !== undefined;
  const close = () => setDialog(undefined);
  const rewrite = (insert: string) => editor.current?.dispatch({ changes: { from: 0, to: text.length, insert } });

  /** What leaves the editor is kept first, even if it is the untouched starter. */
  function kept(act: () => void): () => void {
    return () => {
      keep(text);
      act();
    };
  }
  const item = (title: string, act: () => void) => (
    <MenuItem disabled={!isReady} onSelect={kept(act)}>
      {title}
    </MenuItem>
  );
  const tools = (
    <>
      <Menu label="More">
        <MenuItem onSelect={() => save(text)}>Save the file</MenuItem>
        {item("Try it as a student", () => goTo("sheet", text))}
        {item("Print…", () => goTo("print", text))}
        {item("Print with answers…", () => goTo("print/answers", text))}
        {item("Mark hand-ins", () => markAgainst(text))}
      </Menu>
      <button type="button" class="primary" disabled={!isReady} onClick={kept(() => setDialog("hand-out"))}>
        Hand it out
      </button>
    </>
  );
  return (
    <PageFrame title={`Writing ${titleOf(text)}`} tools={tools}>
      <div class="writer">
        <section class="author-work stack" aria-label="Text">
          <div class="author-row row-wrapping">
            <a href="#write">Your sheets</a>
            <AddMenu editor={editor} />
            <button type="button" class="quiet" aria-haspopup="dialog" onClick={() => setDialog("help")}>
              How to write
            </button>
            <label>
              <input type="checkbox" checked={showsAnswers} onChange={() => setShowsAnswers(!showsAnswers)} /> Show the
              answers
            </label>
          </div>
          {!lasts && (
            <p class="marking" role="alert">
              The browser's storage is full or switched off, so this text lasts only as long as this tab.{" "}
              <button type="button" onClick={() => save(text)}>
                Save as a file
              </button>
            </p>
          )}
          <Manuscript noun="lesson" initial={text} onChange={keep} problems={review.problems} editor={editor}>
            <Findings keys={review.found} />
          </Manuscript>
        </section>
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
        <section class="writer-preview card" aria-label="Preview" tabIndex={0}>
          {lesson ? (
            <LessonView lesson={lesson} answers={answers} solutions={showsAnswers ? review.found : undefined} />
          ) : (
            <p class="placeholder">The preview appears here once the text has no mistakes.</p>
          )}
        </section>
      </div>
      {dialog === "hand-out" && <HandOutDialog text={text} sheetId={sheetId} onIdentify={rewrite} onClose={close} />}
      {dialog === "help" && <WritingHelp onClose={close} />}
    </PageFrame>
  );
}

/** The editor for a lesson or a sheet. `id` is a manuscript's, or `new`. */
export function WritePage({ id }: { id: string }): JSX.Element {
  const opened = useMemo(() => loadManuscript(id), []);
  if (opened || id === "new") return <Writer opened={opened} />;
  return (
    <DeadEnd title="This text is not in this browser">
      This address leads to an author's own copy. Ask for the link that <b>Hand it out</b> gives, or see{" "}
      <a href="#write">your own sheets</a>.
    </DeadEnd>
  );
}
