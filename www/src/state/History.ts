import { batch, computed, signal } from "@preact/signals";

const MAX_STEPS = 500;

/** What was before and, after an undo, what came after. A step is all that changes between two calls of `beginStep`. */
export class History<State> {
  private readonly past = signal<State[]>([]);
  private readonly future = signal<State[]>([]);
  private isStepDue = false;

  readonly canUndo = computed(() => this.past.value.length > 0);
  readonly canRedo = computed(() => this.future.value.length > 0);

  constructor(
    private present: State,
    private readonly restore: (state: State) => void,
    private readonly isSame: (a: State, b: State) => boolean,
    /** How many steps may be kept of a state as large as this. */
    private readonly roomFor: (state: State) => number = () => MAX_STEPS,
  ) {}

  beginStep(): void {
    this.isStepDue = true;
  }

  /** Takes note of a change. */
  note(now: State): void {
    const [before, past] = [this.present, this.past.peek()];
    const last = past.at(-1);
    this.present = now;
    if (this.isSame(before, now)) return;
    if (this.isStepDue) {
      this.isStepDue = false;
      this.past.value = [...past, before].slice(-Math.min(MAX_STEPS, this.roomFor(now)));
      this.future.value = [];
    } else if (last && this.isSame(last, now)) {
      // A step that has come back to its start, as a refused entry does, leaves nothing to undo.
      this.isStepDue = true;
      this.past.value = past.slice(0, -1);
    }
  }

  reset(now: State): void {
    [this.present, this.isStepDue, this.past.value, this.future.value] = [now, false, [], []];
  }

  undo(): void {
    this.move(this.past, this.future);
  }

  redo(): void {
    this.move(this.future, this.past);
  }

  /** Handles Ctrl+Z, Ctrl+Shift+Z and Ctrl+Y, also with ⌘ and on keyboards of other scripts. */
  handleKey(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const letter = /^[ -~]$/.test(event.key) ? event.key.toLowerCase() : event.code.replace("Key", "").toLowerCase();
    if (letter !== "z" && (letter !== "y" || event.metaKey)) return;
    event.preventDefault();
    if (letter === "y" || event.shiftKey) this.redo();
    else this.undo();
  }

  private move(from: typeof this.past, to: typeof this.past): void {
    const state = from.peek().at(-1);
    if (!state) return;
    batch(() => {
      from.value = from.peek().slice(0, -1);
      to.value = [...to.peek(), this.present];
      [this.present, this.isStepDue] = [state, false];
      this.restore(state);
    });
  }
}
