import type { JSX } from "preact";
import type { Lesson, Problem } from "rmdp";
import { areAnswersKept } from "../course/answers";
import { LessonView } from "../course/LessonView";
import { DeadEnd, PageFrame } from "../course/PageFrame";
import { useLesson } from "../course/useLesson";
import { notKept } from "../sharing/storage";
import { useTask } from "../state/useTask";
import { StudentBar } from "../teaching/StudentBar";
import { WithCode } from "../ui/ProblemText";
import { describeMistake } from "../ui/text";
import { HandInButton } from "./HandInButton";
import { Opening } from "./links";
import { editCopy } from "./manuscripts";
import { ReadingTools } from "./ReadingTools";
import { meetSheet } from "./versions";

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
  const met = useTask((signal) => meetSheet(text, lesson as Lesson, signal), [lesson], lesson !== undefined);
  const [answers, faults] = [met.found, [...problems, ...met.problems]];
  if (faults.length > 0) return <Faulty text={text} problems={faults} />;
  if (!lesson || !answers) return <Opening />;
  const reading = { text, lesson, answers };
  return (
    <PageFrame title={lesson.title} tools={<ReadingTools {...reading} offersAnswers={false} />}>
      {lesson.exercises.length > 0 && (
        <StudentBar>{areAnswersKept() ? "Your answers are kept in this browser." : notKept("your answers")}</StudentBar>
      )}
      <LessonView lesson={lesson} answers={answers} />
      {lesson.exercises.length > 0 && (
        <div class="course-onward row-wrapping">
          <span class="course-progress">When you are done:</span>
          <HandInButton {...reading} />
        </div>
      )}
    </PageFrame>
  );
}
