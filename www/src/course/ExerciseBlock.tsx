import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { LessonExercise, Sheet, Verdict } from "rmdp";
import { useTask } from "../state/useTask";
import { splitUncertainty } from "../state/workspace";
import { Answering } from "../teaching/exercises/Answering";
import { markAnswer } from "../teaching/exercises/markAnswer";
import { Solved } from "../teaching/exercises/Solved";
import { WithCode } from "../ui/ProblemText";
import type { Answers } from "./answers";
import { Blocks } from "./Blocks";
import { inTurn } from "./inTurn";
import { useLink } from "./useLink";

function withoutLayout(model: string): string {
  return model.replace(/\s/g, "");
}

function Setting({ sheet, isKnown }: { sheet: Sheet; isKnown: boolean }): JSX.Element {
  const uncertainty = sheet.kind === "radius" ? sheet.uncertainty?.split(":")[0] : sheet.uncertainty;
  return (
    <details class="lesson-setting" open={!isKnown && sheet.kind !== "edit"}>
      <summary>{sheet.kind === "edit" ? "The query" : "The model and the query"}</summary>
      {sheet.kind !== "edit" && <pre>{sheet.model}</pre>}
      <p>
        <code>{sheet.query}</code> in <code>{sheet.state}</code>
        {uncertainty && (
          <>
            , with the uncertainty <code>{uncertainty}</code>
          </>
        )}
      </p>
    </details>
  );
}

function PlaygroundLink({ sheet, model }: { sheet: Sheet; model: string }): JSX.Element {
  const link = useLink({
    files: [{ name: "exercise", text: model }],
    query: sheet.query,
    uncertainty: splitUncertainty(sheet.uncertainty),
    selectedState: sheet.state,
  });
  return (
    <a href={link} target="_blank" rel="noreferrer">
      Open it in the playground
    </a>
  );
}

/** The verdict on a checked answer: null while it is on its way, and never one for another answer. */
function useVerdict({ id, text: file }: LessonExercise, answers: Answers, text: string): Verdict | null | undefined {
  const { isChecked, given } = answers.get(id);
  async function mark(signal: AbortSignal): Promise<Verdict> {
    const verdict = await inTurn(() => markAnswer(file, { answer: text, constants: {}, given }, signal), signal);
    signal.throwIfAborted();
    const [answer, isSolved] = [answers.get(id), verdict.outcome === "right"];
    if (answer.isChecked && answer.isSolved !== isSolved) answers.set(id, { ...answer, isSolved });
    return verdict;
  }
  const { found, isBusy } = useTask(mark, [file, text, given, isChecked], isChecked);
  if (!isChecked) return undefined;
  return isBusy ? null : found;
}

interface Props {
  exercise: LessonExercise;
  number: number;
  answers: Answers;
  /** Whether a figure shows the model, so that its text can stay folded. */
  isModelKnown: boolean;
  /** The solver's answer, if it is to be shown. */
  solution?: string;
}

export function ExerciseBlock({ exercise, number, answers, isModelKnown, solution }: Props): JSX.Element {
  const { id, sheet, question, hints, explanation } = exercise;
  const isEdit = sheet.kind === "edit";
  const answer = answers.get(id);
  const text = answer.text || (isEdit ? sheet.model : "");
  const given = isEdit ? (answer.text && answer.given) || sheet.model : undefined;
  const isOutdated = given ? withoutLayout(given) !== withoutLayout(sheet.model) : answer.text && answer.isOutdated;
  const verdict = useVerdict(exercise, answers, text);
  const [hasGivenUp, setGivenUp] = useState(false);
  const heading = useId();
  const isRight = verdict?.outcome === "right";
  const hasTried = verdict ? verdict.outcome !== "unreadable" : false;
  const isExplained = isRight || hasGivenUp || solution !== undefined;
  const setText = (typed: string) => answers.set(id, { text: typed, given, isChecked: false, isSolved: false });
  const setChecked = (isChecked: boolean) => answers.set(id, { ...answer, text, given, isChecked });

  const buttons = (
    <>
      {isEdit && (
        <button type="button" aria-disabled={text === sheet.model} onClick={() => setText("")}>
          {isOutdated ? "Start from the corrected model" : "Undo my changes"}
        </button>
      )}
      {(hasTried || hasGivenUp) && !isRight && explanation.length > 0 && (
        <button type="button" aria-expanded={hasGivenUp} onClick={() => setGivenUp(!hasGivenUp)}>
          Explain
        </button>
      )}
      {(hasTried || isEdit) && <PlaygroundLink sheet={sheet} model={isEdit ? text : sheet.model} />}
    </>
  );
  return (
    <section class="lesson-exercise" aria-labelledby={heading} data-id={id}>
      <header>
        <h2 id={heading}>
          <span>Exercise {number}.</span> {sheet.title}
        </h2>
        {isRight && <Solved />}
      </header>
      <Blocks blocks={question} />
      <Setting sheet={sheet} isKnown={isModelKnown} />
      {sheet.rules.length > 0 && (
        <p class="lesson-rules">
          <WithCode text={sheet.rules.join(" ")} />
        </p>
      )}
      {isOutdated && (
        <p class="marking">
          {isEdit
            ? "The model has been corrected since you began. Your answer still counts, as an edit of the one you were given."
            : "This exercise has been corrected since you answered it. See whether your answer still holds."}
        </p>
      )}
      <Answering
        sheet={sheet}
        text={text}
        verdict={verdict}
        hints={hints.map((hint, index) => <Blocks key={index} blocks={hint} />)}
        explanation={isExplained && explanation.length > 0 && <Blocks blocks={explanation} />}
        buttons={buttons}
        onChange={setText}
        onCheck={() => setChecked(true)}
        onStop={() => setChecked(false)}
      >
        {solution !== undefined && (
          <p>
            <b>Answer.</b> <WithCode text={solution} />
          </p>
        )}
      </Answering>
    </section>
  );
}
