import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Lesson, Problem } from "rmdp";
import { type Answers, areAnswersKept, storedAnswers } from "../course/answers";
import { LessonView } from "../course/LessonView";
import { DeadEnd, PageFrame } from "../course/PageFrame";
import { useLesson } from "../course/useLesson";
import { hashOf, notKept } from "../sharing/storage";
import { WithCode } from "../ui/ProblemText";
import { describeMistake } from "../ui/text";
import { HandInButton } from "./HandInButton";
import { Opening } from "./links";
import { editCopy } from "./manuscripts";
import { ReadingTools } from "./ReadingTools";

/** Kept by the title and each exercise's problem, so that they survive a new link that only mends the prose. */
function answersTo({ title, exercises }: Lesson): Answers {
  function holder(id: string): Answers {
    const { kind, model, query, state, uncertainty } = exercises.find((exercise) => exercise.id === id)?.sheet ?? {};
    return storedAnswers(`sheet/${hashOf([title, kind, model, query, state, uncertainty].join("\n"))}`);
  }
  return { get: (id) => holder(id).get(id), set: (id, answer) => holder(id).set(id, answer) };
}

export function Faulty({ text, problems }: { text: string; problems: Problem[] }): JSX.Element {
  return (
    <DeadEnd title="This sheet cannot be opened">
      <ul>
        {problems.map((problem, index) => (
          <li key={index}>
            <WithCode text={describeMistake(problem)} />
          </li>
        ))}
      </ul>
      <button type="button" onClick={() => editCopy(text)}>
        Mend it
      </button>
    </DeadEnd>
  );
}

/** A teacher's lesson or sheet, as a student meets it. */
export function SheetPage({ text }: { text: string }): JSX.Element {
  const { lesson, problems } = useLesson(text);
  const answers = useMemo(() => lesson && answersTo(lesson), [lesson]);
  if (problems.length > 0) return <Faulty text={text} problems={problems} />;
  if (!lesson || !answers) return <Opening />;
  const reading = { text, lesson, answers };
  return (
    <PageFrame title={lesson.title} tools={<ReadingTools {...reading} offersAnswers={false} />}>
      <LessonView lesson={lesson} answers={answers} />
      {lesson.exercises.length > 0 && (
        <div class="course-onward row-wrapping">
          <span class="course-progress">
            {areAnswersKept() ? "Your answers are kept in this browser." : notKept("your answers")}
          </span>
          <HandInButton {...reading} />
        </div>
      )}
    </PageFrame>
  );
}
