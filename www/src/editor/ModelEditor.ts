import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import { computed, effect, signal } from "@preact/signals";
import type { Place, Problem } from "rmdp";
import { isBinary } from "../state/binary";
import { readOnly } from "../state/modes";
import { model, outdated, outline, refusal, selectedState } from "../state/run";
import { selectState } from "../state/selection";
import { whileWanted } from "../state/whileWanted";
import { edit, MAX_EDITABLE_LENGTH, opening, workspace } from "../state/workspace";
import { describeProblem } from "../ui/text";
import { request } from "../worker/client";
import { editing, markState } from "./extensions";
import { colouring } from "./languages";
import { editorListeners, offeringPastes, replacesAll } from "./pasting";
import { isPreview, revealed, shownFile, shownText } from "./shownFile";

/** How much is shown of a text that is too long to edit. */
const PREVIEW_LENGTH = 100_000;

/** Marks a change that came from the workspace, and need not be written back. */
const fromWorkspace = Annotation.define<true>();

type Stop = () => void;

function visiblePart(text: string): string {
  if (isBinary(text)) return "";
  return text.length > MAX_EDITABLE_LENGTH ? text.slice(0, PREVIEW_LENGTH) : text;
}

/** The one stretch in which two texts differ. Replacing no more than that leaves the cursor and the scrolling alone. */
function difference(old: string, text: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(old.length, text.length);
  let [from, kept] = [0, 0];
  while (from < shorter && old[from] === text[from]) from++;
  while (from + kept < shorter && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
  return { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
}

/** CodeMirror, kept in step with the workspace, the problems and the selected state. */
export class ModelEditor {
  private readonly view: EditorView;
  private readonly settings = new Compartment();
  /** Each file keeps its own cursor. */
  private readonly parked = new Map<number, EditorState>();
  /** Which file the view holds. Another file has none of this one's settings and marks. */
  private readonly holding = signal({ opening: -1, file: -1 });
  private text = "";
  private marked = { opening: -1, state: -1 };
  /** Where the user has put the cursor, until the state there has been selected. */
  private readonly cursor = signal<number | null>(null);
  private readonly stops: Stop[];

  constructor(parent: HTMLElement) {
    this.view = new EditorView({ parent });
    const syntax = computed(() => outline.value?.syntaxes[this.holding.value.file]);
    this.stops = [
      effect(() => this.showText(opening.value, shownFile.value, shownText.value)),
      effect(() => {
        void this.holding.value;
        const settings = [colouring(syntax.value), EditorState.readOnly.of(readOnly.value || isPreview.value)];
        this.view.dispatch({ effects: this.settings.reconfigure(settings) });
      }),
      effect(() => this.underline(this.holding.value.file, refusal.value?.problems ?? [])),
      effect(() => this.markSelectedState()),
      effect(() => this.selectStateAtCursor()),
      effect(() => this.moveTo(revealed.value)),
    ];
  }

  destroy(): void {
    for (const stop of this.stops) stop();
    this.view.destroy();
  }

  private showText(opening: number, file: number, text: string): void {
    const before = this.holding.peek();
    if (opening !== before.opening || file !== before.file) {
      if (opening === before.opening) this.parked.set(before.file, this.view.state);
      else this.parked.clear();
      // An undo may have changed a file while it was parked.
      const parked = this.parked.get(file);
      this.view.setState(parked?.doc.toString() === text ? parked : this.freshState(text));
      this.view.scrollDOM.scrollTop = 0;
      this.cursor.value = null;
      this.holding.value = { opening, file };
    } else if (text !== this.text) {
      const changes = difference(this.view.state.doc.toString(), visiblePart(text));
      // Only an undo changes the text under the cursor, which then goes to the change.
      const selection = this.view.hasFocus ? { anchor: changes.from + changes.insert.length } : undefined;
      this.view.dispatch({
        changes,
        selection,
        scrollIntoView: this.view.hasFocus,
        annotations: fromWorkspace.of(true),
      });
    }
    this.text = text;
  }

  private freshState(text: string): EditorState {
    const listener = EditorView.updateListener.of((update) => this.heed(update));
    return EditorState.create({
      doc: visiblePart(text),
      extensions: [editing, offeringPastes(this.view), this.settings.of([]), listener],
    });
  }

  private heed(update: ViewUpdate): void {
    const { docChanged, selectionSet, state, transactions } = update;
    if (transactions.some((transaction) => transaction.annotation(fromWorkspace))) return;
    if (docChanged) {
      const text = state.doc.toString();
      // A huge paste is left to come back from the workspace as a preview.
      if (text.length <= MAX_EDITABLE_LENGTH) this.text = text;
      const edited = this.holding.peek().file;
      const isTaken = replacesAll(update) && editorListeners.onReplace?.(text);
      if (!isTaken)
        edit({ files: workspace.peek().files.map((file, index) => (index === edited ? { ...file, text } : file)) });
    }
    if (selectionSet && state.selection.main.empty) this.cursor.value = state.selection.main.head;
  }

  private underline(file: number, problems: Problem[]): void {
    const { state } = this.view;
    const diagnostics = problems.flatMap((problem): Diagnostic[] => {
      const { place } = problem;
      if (place?.file !== file || place.from > state.doc.length) return [];
      // Something missing has no width, so the character before it is underlined.
      const isAfterText = place.from > state.doc.lineAt(place.from).from;
      const from = place.from === place.to && isAfterText ? place.from - 1 : place.from;
      return [{ from, to: Math.min(place.to, state.doc.length), severity: "error", message: describeProblem(problem) }];
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  private markSelectedState(): Stop | undefined {
    if (outdated.value || !model.value) return undefined;
    const [{ opening, file }, state] = [this.holding.value, selectedState.value];
    return whileWanted(async (signal) => {
      const place = await request("placeOfState", state, { signal });
      const here = place?.file === file && place.to <= this.view.state.doc.length ? place : undefined;
      const isNewChoice = this.marked.opening === opening && this.marked.state !== state;
      this.marked = { opening, state };
      this.view.dispatch({ effects: markState.of(here) });
      if (here && isNewChoice && !this.view.hasFocus) this.scrollTo(here.from);
    });
  }

  /** Scrolls the editor alone. CodeMirror's own way would also scroll a narrow page away from the graph. */
  private scrollTo(position: number): void {
    const { top, bottom } = this.view.lineBlockAt(position);
    const { scrollDOM } = this.view;
    const isInSight = top >= scrollDOM.scrollTop && bottom <= scrollDOM.scrollTop + scrollDOM.clientHeight * 0.85;
    if (!isInSight) scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
  }

  private selectStateAtCursor(): Stop | undefined {
    const index = this.cursor.value;
    if (index === null || outdated.value) return undefined;
    return whileWanted(async (signal) => {
      const state = await request("stateAt", { file: this.holding.peek().file, index }, { signal });
      this.cursor.value = null;
      if (state !== undefined) selectState(state);
    });
  }

  private moveTo(place: Place | null): void {
    if (!place || place.to > this.view.state.doc.length) return;
    this.view.dispatch({ selection: { anchor: place.from, head: place.to }, scrollIntoView: true });
    this.view.focus();
  }
}
