import { Annotation, EditorState, type Extension, Transaction } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { memoryBytes, whilePending } from "../state/run";

/** A selection made with the mouse may miss a line at either end. */
const MOST_OF_IT = 0.9;

/** The playground's say in what happens to the text. A figure has none. */
export const editorListeners: {
  /** Resolves to true if it has dealt with a text that was pasted or dropped, which then stays out of the editor. */
  onPaste?(text: string, isOverAll: boolean): Promise<boolean>;
  /** Returns true if it has put a text that replaced the whole of another into the workspace. */
  onReplace?(text: string): boolean;
} = {};

export function replacesAll({ changes, startState }: Pick<Transaction, "changes" | "startState">): boolean {
  let removed = 0;
  changes.iterChangedRanges((from, to) => {
    removed += to - from;
  });
  return removed >= MOST_OF_IT * startState.doc.length;
}

const released = Annotation.define<true>();

/** Holds a paste back until the listener has seen it. */
export function offeringPastes(view: EditorView): Extension {
  async function offer(paste: Transaction, text: string): Promise<void> {
    if (await editorListeners.onPaste?.(text, replacesAll(paste))) return;
    const isAsItWas = view.state.doc === paste.startState.doc;
    view.dispatch(
      isAsItWas ? { changes: paste.changes, selection: paste.selection } : view.state.replaceSelection(text),
      {
        annotations: [released.of(true), Transaction.userEvent.of("input.paste")],
        scrollIntoView: true,
      },
    );
  }
  return EditorState.transactionFilter.of((transaction) => {
    const isPaste = transaction.isUserEvent("input.paste") || transaction.isUserEvent("input.drop");
    // A solver that is still on its way must not keep the text waiting.
    if (!isPaste || transaction.annotation(released) || !editorListeners.onPaste || !memoryBytes.peek())
      return transaction;
    const { doc, selection } = transaction.startState;
    const isInComment = /#|\/\//.test(doc.sliceString(doc.lineAt(selection.main.from).from, selection.main.from));
    if (isInComment && transaction.newDoc.lines === doc.lines) return transaction;
    let text = "";
    transaction.changes.iterChanges((_from, _to, _start, _end, inserted) => {
      text ||= inserted.toString();
    });
    void whilePending(Promise.resolve().then(() => offer(transaction, text)));
    return [];
  });
}
