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
import { StudentBar } from "../StudentBar";
import { Answering } from "./Answering";
import { isSolved, lastAnswer, positionInLibrary } from "./progress";
import { Solved } from "./Solved";
import {
  check,
  hasTried,
  mistakes,
  sheet,
  startAfresh,
  starts,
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

function Prose({ text }: { text: string }): JSX.Element {
  return (
    <p>
      <WithCode text={text} />
    </p>
  );
}

function Answer({ attempt, sheet }: Props): JSX.Element {
  const isRight = verdict.value?.outcome === "right";
  const position = positionInLibrary(attempt.text);
  const next = position >= 0 && !embedded.value ? EXERCISES[position + 1] : undefined;
  const explanation = sheet.explanation && <Prose text={sheet.explanation} />;
  // Progress may record that an exercise was solved, but not how.
  const isSolvedUnseen = !verdict.value && isSolved(attempt.text) && !lastAnswer(attempt.text);
  const onward = isRight && next && (
    <button type="button" class="primary" onClick={() => goOnTo(next.text)}>
      Next
      <Icon name="step" />
    </button>
  );
  return (
    <Answering
      sheet={sheet}
      text={sheet.kind === "edit" ? undefined : attempt.answer}
      verdict={verdict.value}
      hints={sheet.hints.map((hint) => <Prose key={hint} text={hint} />)}
      explanation={isRight && explanation}
      buttons={onward}
      onChange={setAnswer}
      onCheck={() => check({ isOwn: true })}
      onStop={withdrawVerdict}
    >
      {isSolvedUnseen && explanation && (
        <details>
          <summary>You solved this before. Show the explanation</summary>
          {explanation}
        </details>
      )}
    </Answering>
  );
}

function Question({ attempt, sheet }: Props): JSX.Element {
  return (
    <>
      <Prose text={sheet.question} />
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
          {embedded.value ? (
            <PopOutButton />
          ) : (
            <StudentBar onSwitch={() => open({ ...exerciseScreen(attempt.text), manuscript: manuscript.value })} />
          )}
        </header>
        {sheet.value ? (
          <Question attempt={attempt} sheet={sheet.value} />
        ) : (
          mistakes.value.length === 0 && <p class="muted">Opening…</p>
        )}
      </div>
      {sheet.value && <Answer key={starts.value} attempt={attempt} sheet={sheet.value} />}
      {mistakes.value.length > 0 && <Mistakes text={attempt.text} />}
    </section>
  );
}
