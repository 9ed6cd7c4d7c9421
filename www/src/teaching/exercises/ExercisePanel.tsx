import type { JSX } from "preact";
import type { Sheet } from "rmdp";
import { EXERCISES, titleOf } from "../../library";
import { manuscript } from "../../sharing/current";
import { exerciseScreen } from "../../sharing/routes";
import { PopOutButton, share } from "../../sharing/Share";
import type { Attempt } from "../../sharing/screen";
import { open } from "../../sharing/visit";
import { embedded } from "../../state/modes";
import { Icon } from "../../ui/Icon";
import { WithCode } from "../../ui/ProblemText";
import { describeMistake } from "../../ui/text";
import { AnswerField, HintButton, Marking, Solved } from "./parts";
import { isSolved, lastAnswer, positionInLibrary } from "./progress";
import {
  cancelCheck,
  check,
  hasTried,
  hintsShown,
  isChecking,
  mistakes,
  sheet,
  startAfresh,
  updateAttempt,
  verdict,
  withdrawVerdict,
} from "./session";
import { writeExercise } from "./writing";

const HEADING = "exercise-title";

interface Props {
  attempt: Attempt;
  sheet: Sheet;
}

function setAnswer(answer: string): void {
  withdrawVerdict();
  updateAttempt({ answer });
}

/** For when the button that was pressed is about to go. */
function focusHeading(): void {
  document.getElementById(HEADING)?.focus();
}

function goOnTo(text: string): void {
  open(exerciseScreen(text));
  focusHeading();
}

function reveal(): void {
  updateAttempt({ isRevealed: true });
  focusHeading();
}

function clear(): void {
  startAfresh();
  focusHeading();
}

function Feedback({ attempt, sheet }: Props): JSX.Element {
  const isRight = verdict.value?.outcome === "right";
  // Progress may record that an exercise was solved, but not how.
  const isSolvedUnseen = !verdict.value && isSolved(attempt.text) && !lastAnswer(attempt.text);
  return (
    <div class="exercise-feedback" aria-live="polite">
      {isChecking.value && (
        <p class="exercise-wait">
          Checking…{" "}
          <button type="button" onClick={cancelCheck}>
            Stop checking
          </button>
        </p>
      )}
      {verdict.value && <Marking {...verdict.value} />}
      {!isRight &&
        sheet.hints.slice(0, hintsShown.value).map((hint, index) => (
          <p key={hint}>
            <strong>Hint {index + 1}.</strong> <WithCode text={hint} />
          </p>
        ))}
      {isRight && sheet.explanation && (
        <p>
          <WithCode text={sheet.explanation} />
        </p>
      )}
      {isSolvedUnseen && sheet.explanation && (
        <details>
          <summary>You solved this before. Show the explanation</summary>
          <p>
            <WithCode text={sheet.explanation} />
          </p>
        </details>
      )}
    </div>
  );
}

function Answer({ attempt, sheet }: Props): JSX.Element {
  const isRight = verdict.value?.outcome === "right";
  const position = positionInLibrary(attempt.text);
  const next = position >= 0 && !embedded.value ? EXERCISES[position + 1] : undefined;
  function submit(event: Event): void {
    event.preventDefault();
    void check({ isOwn: true });
  }
  return (
    <div class="exercise-answer">
      <form onSubmit={submit}>
        {sheet.kind !== "edit" && (
          <AnswerField
            sheet={sheet}
            text={attempt.answer}
            placeholder={sheet.kind === "radius" ? "a radius" : "a number"}
            isUnreadable={verdict.value?.outcome === "unreadable"}
            onChange={setAnswer}
          />
        )}
        <button type="submit" class={isRight ? undefined : "primary"}>
          {sheet.kind === "edit" ? "Check my model" : "Check"}
        </button>
        {!isRight && sheet.hints.length > 0 && (
          <HintButton isSpent={hintsShown.value >= sheet.hints.length} onClick={() => hintsShown.value++} />
        )}
        {isRight && next && (
          <button type="button" class="primary" onClick={() => goOnTo(next.text)}>
            Next
            <Icon name="step" />
          </button>
        )}
      </form>
      <Feedback attempt={attempt} sheet={sheet} />
    </div>
  );
}

function Question({ attempt, sheet }: Props): JSX.Element {
  return (
    <>
      <p>
        <WithCode text={sheet.question} />
      </p>
      <footer>
        <p class="muted">
          <WithCode text={sheet.rules.join(" ")} />
          {attempt.isRevealed && " Your edits do not change the question."}
        </p>
        {hasTried.value && !attempt.isRevealed && sheet.kind !== "edit" && (
          <button type="button" onClick={reveal}>
            Show the solver
          </button>
        )}
        {attempt.isChecked && (
          <button type="button" title="Clear the answer from the screen. Your progress stays." onClick={clear}>
            Start afresh
          </button>
        )}
        {attempt.isChecked && (
          <button type="button" title="Copy a link that holds the exercise and your answer" onClick={share}>
            Link to my answer
          </button>
        )}
      </footer>
    </>
  );
}

function Mistakes({ text }: { text: string }): JSX.Element {
  return (
    <div class="exercise-feedback" role="alert">
      <p class="marking" data-outcome="wrong">
        <strong>This exercise cannot be opened.</strong>{" "}
        <WithCode text={mistakes.value.map(describeMistake).join("\n")} />
      </p>
      {!embedded.value && manuscript.value === undefined && (
        <p>
          <button type="button" onClick={() => writeExercise(text)}>
            Mend it
          </button>
        </p>
      )}
    </div>
  );
}

export function ExercisePanel({ attempt }: { attempt: Attempt }): JSX.Element {
  const number = positionInLibrary(attempt.text) + 1;
  return (
    <section class="lesson exercise card" aria-label="Exercise">
      <div class="exercise-question">
        <header>
          <h2 id={HEADING} tabIndex={-1}>
            {sheet.value?.title ?? titleOf(attempt.text)}
          </h2>
          <span class="muted">{number ? `Exercise ${number} of ${EXERCISES.length}` : "Exercise"}</span>
          {isSolved(attempt.text) && <Solved />}
          {manuscript.value !== undefined && (
            <button type="button" onClick={() => writeExercise()}>
              Edit the exercise
            </button>
          )}
          {embedded.value && <PopOutButton />}
        </header>
        {sheet.value ? (
          <Question attempt={attempt} sheet={sheet.value} />
        ) : (
          mistakes.value.length === 0 && <p class="muted">Opening…</p>
        )}
      </div>
      {sheet.value && <Answer attempt={attempt} sheet={sheet.value} />}
      {mistakes.value.length > 0 && <Mistakes text={attempt.text} />}
    </section>
  );
}
