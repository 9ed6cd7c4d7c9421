import { defaultKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { Compartment, type Extension, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";

const MAX_MARKED_LINES = 500;
const markedLine = Decoration.line({ class: "cm-selected-state" });

/** Marks the lines that describe the selected state. */
export const markState = StateEffect.define<{ from: number; to: number } | undefined>();

const markedState = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, newDoc }) {
    const effect = effects.find((candidate) => candidate.is(markState));
    if (!effect) return marks.map(changes);
    const lines = new RangeSetBuilder<Decoration>();
    if (effect.value) {
      const first = newDoc.lineAt(effect.value.from).number;
      const last = Math.min(newDoc.lineAt(effect.value.to).number, first + MAX_MARKED_LINES);
      for (let line = first; line <= last; line++)
        lines.add(newDoc.line(line).from, newDoc.line(line).from, markedLine);
    }
    return lines.finish();
  },
  provide: (field) => EditorView.decorations.from(field),
});

const aids = new Compartment();

/** Completion and search are fetched when the editor is first used, since the first screen needs neither. */
async function addAids(view: EditorView): Promise<void> {
  // Typing works without them, so a failed download is tried again at the next focus.
  const loaded = await import("./aids").catch(() => undefined);
  if (loaded && aids.get(view.state) !== loaded.aids) view.dispatch({ effects: aids.reconfigure(loaded.aids) });
}

/** The browser takes milliseconds for each line of a text that an input method inserts at once. */
const insertLinesDirectly = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || data.length < 2 || !data.includes("\n") || view.state.readOnly)
      return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.paste", scrollIntoView: true });
    return true;
  },
});

/** What the editor does for every file. */
export const editing: Extension = [
  lineNumbers(),
  bracketMatching(),
  placeholder("Write or paste a model here, or drop a file."),
  markedState,
  insertLinesDirectly,
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "Model", tabindex: "0" }),
  keymap.of(defaultKeymap),
  aids.of([]),
  EditorView.domEventObservers({ focus: (_, view) => void addAids(view) }),
];
