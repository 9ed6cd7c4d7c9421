import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Lesson } from "rmdp";
import { notKept } from "../sharing/storage";
import { StudentBar } from "../teaching/StudentBar";
import { ProblemText } from "../ui/ProblemText";
import { type Answers, areAnswersKept, storedAnswers } from "./answers";
import { LessonView } from "./LessonView";
import { type CourseLesson, LESSONS } from "./lessons";
import { DeadEnd, PageFrame } from "./PageFrame";
import { Progress } from "./Progress";
import { useLesson } from "./useLesson";

type Tools = (text: string, lesson: Lesson, answers: Answers) => ComponentChildren;

function Onward({ entry }: { entry: CourseLesson }): JSX.Element {
  const position = LESSONS.indexOf(entry);
  const [previous, next] = [LESSONS[position - 1], LESSONS[position + 1]];
  return (
    <nav class="course-onward row-wrapping" aria-label="Lessons">
      <Progress lesson={entry} />
      {previous && <a href={`#lesson/${previous.name}`}>Previous lesson</a>}
      <a class="course-button primary" href={next ? `#lesson/${next.name}` : "#course"}>
        {next ? `Next: ${next.title}` : "Back to the course"}
      </a>
    </nav>
  );
}

function Reading({ entry, tools }: { entry: CourseLesson; tools?: Tools }): JSX.Element {
  const { lesson, problems } = useLesson(entry.text);
  const answers = useMemo(() => storedAnswers(entry.key), [entry]);
  return (
    <PageFrame title={entry.title} tools={lesson && tools?.(entry.text, lesson, answers)}>
      <StudentBar>{!areAnswersKept() && notKept("your answers")}</StudentBar>
      <p class="course-place">
        Week {entry.week} · Lesson {entry.number}
      </p>
      {lesson ? (
        <>
          <LessonView lesson={lesson} answers={answers} />
          <Onward entry={entry} />
        </>
      ) : (
        <div class="lesson-text" aria-busy={!problems[0]}>
          <h1>{entry.title}</h1>
          <p role="status">{problems[0] ? <ProblemText problem={problems[0]} /> : "Opening…"}</p>
        </div>
      )}
    </PageFrame>
  );
}

/** A lesson of the course. `tools` makes the buttons of its header. */
export function LessonPage({ name, tools }: { name: string; tools?: Tools }): JSX.Element {
  const entry = LESSONS.find((lesson) => lesson.name === name);
  if (entry) return <Reading key={name} entry={entry} tools={tools} />;
  return (
    <DeadEnd title="No such lesson">
      There is no lesson "{name.slice(0, 60)}". The link may be cut off, or from a newer version.{" "}
      <a href="#course">The course</a> lists them all.
    </DeadEnd>
  );
}
