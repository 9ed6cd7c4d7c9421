import type { ComponentChildren, JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Outcome, Sheet, Verdict } from "rmdp";
import { DrawingFold } from "../../drawing/DrawingFold";
import { WithCode } from "../../ui/ProblemText";

const MAX_EDITOR_ROWS = 24;
const HEADLINES: Record<Outcome, string> = {
  right: "Right.",
  wrong: "Not yet.",
  unreadable: "That cannot be marked.",
  undecided: "The solver cannot tell.",
};

interface Props {
  sheet: Sheet;
  /** Absent where the answer is the model on screen. */
  text?: string;
  /** Null while it is on its way. */
  verdict: Verdict | null | undefined;
  hints: ComponentChildren[];
  /** Given once it is to be shown. */
  explanation?: ComponentChildren;
  /** More buttons, after Check and Hint. */
  buttons?: ComponentChildren;
  /** More feedback, before the explanation. */
  children?: ComponentChildren;
  onChange: (text: string) => void;
  onCheck: () => void;
  onStop: () => void;
}

function Field({ sheet, text, verdict, onChange }: Props): JSX.Element | null {
  const group = useId();
  if (text === undefined) return null;
  if (sheet.kind === "action") {
    return (
      <div class="exercise-choices" role="radiogroup" aria-label="Your answer">
        {sheet.actions.map((action) => (
          <label key={action}>
            <input type="radio" name={group} checked={text === action} onChange={() => onChange(action)} />
            <code>{action}</code>
          </label>
        ))}
      </div>
    );
  }
  const typing = {
    value: text,
    "aria-invalid": verdict?.outcome === "unreadable",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: false,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value),
  } as const;
  if (sheet.kind === "edit") {
    const rows = Math.min(MAX_EDITOR_ROWS, text.split("\n").length);
    return (
      <>
        <DrawingFold text={text} query={sheet.query} onChange={onChange} />
        <textarea aria-label="Your model" rows={rows} wrap="off" {...typing} />
        <pre class="printed-model">{text}</pre>
      </>
    );
  }
  return (
    <label class="exercise-typed">
      Your answer
      <input {...typing} />
    </label>
  );
}

/** The answer to an exercise, in the playground or in a lesson: its field, its buttons, and what comes of a check. */
export function Answering(props: Props): JSX.Element {
  const { text, verdict, hints, explanation, buttons, children, onCheck, onStop } = props;
  const [hintsShown, setHintsShown] = useState(0);
  const isRight = verdict?.outcome === "right";
  function submit(event: Event): void {
    event.preventDefault();
    onCheck();
  }
  return (
    <div class="exercise-answer">
      <form onSubmit={submit}>
        <Field {...props} />
        <button type="submit" class={isRight ? undefined : "primary"}>
          {text === undefined ? "Check my model" : "Check"}
        </button>
        {hints.length > 0 && !isRight && (
          // When it is spent it is not `disabled`, which would drop the keyboard's focus.
          <button
            type="button"
            aria-disabled={hintsShown >= hints.length}
            onClick={() => setHintsShown(hintsShown + 1)}
          >
            Hint
          </button>
        )}
        {buttons}
      </form>
      <div class="exercise-feedback" aria-live="polite">
        {verdict === null && (
          <p class="exercise-wait">
            Checking…{" "}
            <button type="button" onClick={onStop}>
              Stop checking
            </button>
          </p>
        )}
        {verdict && (
          <p class="marking" data-outcome={verdict.outcome}>
            <strong>{HEADLINES[verdict.outcome]}</strong> <WithCode text={verdict.message} />
          </p>
        )}
        {hints.slice(0, isRight ? 0 : hintsShown).map((hint, index) => (
          <div key={index} class="lesson-aside">
            <b>Hint {index + 1}.</b> {hint}
          </div>
        ))}
        {children}
        {explanation && (
          <div class="lesson-aside lesson-explanation">
            <b>Why.</b> {explanation}
          </div>
        )}
      </div>
    </div>
  );
}
