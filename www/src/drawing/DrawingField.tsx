import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { History } from "../state/History";
import { Board } from "./Board";
import { Pad, type Work } from "./Pad";

export interface DrawingFieldProps {
  text: string;
  /** It tells which states are targets. */
  query: string;
  onChange: (text: string) => void;
}

type Kept = Pick<Work, "files" | "places">;

function filesOf(text: string): Work["files"] {
  return [{ name: "", text }];
}

function ownPad({ text, query }: DrawingFieldProps, onChange: (text: string) => void) {
  const kept = signal<Kept>({ files: filesOf(text), places: [] });
  const files = computed(() => kept.value.files);
  function restore(state: Kept): void {
    const isOtherText = state.files !== files.peek();
    kept.value = state;
    if (isOtherText) onChange(state.files[0]?.text ?? "");
  }
  const history = new History(kept.peek(), restore, (a, b) => JSON.stringify(a) === JSON.stringify(b));
  function write(change: Partial<Kept>): void {
    restore({ files: change.files ?? files.peek(), places: change.places ?? kept.peek().places });
    history.note(kept.peek());
  }
  /** Takes over a text that was typed beside the drawing. */
  function follow(typed: string): void {
    if (typed === files.peek()[0]?.text) return;
    history.beginStep();
    kept.value = { ...kept.peek(), files: filesOf(typed) };
    history.note(kept.peek());
  }
  const keeper = {
    text: computed(() => ({ files: files.value, constants: {} })),
    query: signal(query),
    places: computed(() => kept.value.places),
    isSolved: false,
  };
  return { pad: new Pad({ ...keeper, write, history }), history, follow };
}

/** A drawing of any text, outside the playground. It shows no values, and has a history of its own. */
export function DrawingField(props: DrawingFieldProps): JSX.Element {
  const latest = useRef(props);
  latest.current = props;
  const [{ pad, history, follow }] = useState(() => ownPad(props, (text) => latest.current.onChange(text)));
  useLayoutEffect(() => follow(props.text), [props.text]);
  const undo = (event: KeyboardEvent): unknown =>
    (event.target as Element).matches("[data-unsent]") || history.handleKey(event);
  return (
    <section class="drawing-field panel" aria-label="Your model as a drawing" onKeyDown={undo}>
      <Board pad={pad}>
        <p>Go on in the text below.</p>
      </Board>
    </section>
  );
}
