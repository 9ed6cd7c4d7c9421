import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Outcome, Sheet, Verdict } from "rmdp";
import { Icon } from "../../ui/Icon";
import { WithCode } from "../../ui/ProblemText";

// What an exercise in the playground and one in a lesson have in common.

const HEADLINES: Record<Outcome, string> = {
  right: "Right.",
  wrong: "Not yet.",
  unreadable: "That cannot be marked.",
  undecided: "The solver cannot tell.",
};

export interface AnswerProps {
  sheet: Sheet;
  text: string;
  isUnreadable: boolean;
  placeholder?: string;
  onChange: (text: string) => void;
}

/** The attributes of a field that an answer is typed in. */
export function typing({ text, isUnreadable, placeholder, onChange }: AnswerProps) {
  return {
    value: text,
    placeholder,
    "aria-invalid": isUnreadable,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: false,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value),
  } as const;
}

/** For an answer that is an action or a number. */
export function AnswerField(props: AnswerProps): JSX.Element {
  const { sheet, text, onChange } = props;
  const group = useId();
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
  return (
    <label class="exercise-typed">
      Your answer
      <input {...typing(props)} />
    </label>
  );
}

/** When it is spent it is not `disabled`, which would drop the keyboard's focus. */
export function HintButton({ isSpent, onClick }: { isSpent: boolean; onClick: () => void }): JSX.Element {
  return (
    <button type="button" aria-disabled={isSpent} onClick={onClick}>
      Hint
    </button>
  );
}

export function Marking({ outcome, message }: Verdict): JSX.Element {
  return (
    <p class="marking" data-outcome={outcome}>
      <strong>{HEADLINES[outcome]}</strong> <WithCode text={message} />
    </p>
  );
}

export function Solved(): JSX.Element {
  return (
    <span class="solved">
      <Icon name="check" /> solved
    </span>
  );
}
