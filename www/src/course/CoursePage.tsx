import type { ComponentChildren, JSX } from "preact";
import { notKept } from "../sharing/storage";
import { StudentBar } from "../teaching/StudentBar";
import { areAnswersKept } from "./answers";
import { LESSONS } from "./lessons";
import { PageFrame } from "./PageFrame";
import { isBegun, isFinished, Progress } from "./Progress";
import "./text.css";

const THEMES: Record<number, string> = {
  1: "Values, and when to trust them",
  2: "Playing against the environment",
  3: "Going further",
};

function Week({ week }: { week: number }): JSX.Element {
  const lessons = LESSONS.filter((lesson) => lesson.week === week);
  return (
    <>
      <h2>{[`Week ${week}`, THEMES[week]].filter(Boolean).join(": ")}</h2>
      <ol class="course-list">
        {lessons.map((lesson) => (
          <li key={lesson.name}>
            <span class="course-number">{lesson.number}</span>
            <a href={`#lesson/${lesson.name}`}>{lesson.title}</a>
            <Progress lesson={lesson} />
            <p>{lesson.summary}</p>
          </li>
        ))}
      </ol>
    </>
  );
}

/** The list of lessons, with `children` under it. */
export function CoursePage({ children }: { children?: ComponentChildren }): JSX.Element {
  const next = LESSONS.find((lesson) => !isFinished(lesson));
  return (
    <PageFrame title="The course">
      <StudentBar />
      <div class="lesson-text">
        <h1>Deciding when the odds are uncertain</h1>
        <p class="lesson-summary">A course on robust Markov decision processes</p>
        <p>
          Each lesson takes ten to fifteen minutes, and needs only basic probability. Every figure is a solver that you
          can play with, and the same solver marks the exercises.{" "}
          {areAnswersKept() ? "Your answers stay in this browser." : notKept("your answers")}
        </p>
        {next && (
          <p>
            <a class="course-button primary" href={`#lesson/${next.name}`}>
              {LESSONS.some(isBegun) ? "Go on" : "Start"} with lesson {next.number}
            </a>
          </p>
        )}
        {[...new Set(LESSONS.map(({ week }) => week))].map((week) => (
          <Week key={week} week={week} />
        ))}
        {children}
      </div>
    </PageFrame>
  );
}
