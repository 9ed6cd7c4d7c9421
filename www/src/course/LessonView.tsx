import type { JSX } from "preact";
import type { Figure, Key, Lesson, LessonExercise } from "rmdp";
import { student } from "../teaching/students";
import type { Answers } from "./answers";
import { Blocks } from "./Blocks";
import { ExerciseBlock } from "./ExerciseBlock";
import { FigureBlock } from "./FigureBlock";
import "../teaching/lesson.css";
import "./text.css";

interface Props {
  lesson: Lesson;
  answers: Answers;
  /** The solver's answer to each exercise. With these, every explanation is shown too. */
  solutions?: Key[];
  /** Whether each figure is the bare graph of its model, with nothing that the solver found. */
  isUnsolved?: boolean;
}

/** A whole lesson: its title, prose, figures and exercises. */
export function LessonView({ lesson, answers, solutions, isUnsolved }: Props): JSX.Element {
  const { title, summary, blocks, figures, exercises } = lesson;

  // With keys, a figure is not loaded again when the text above it changes.
  function place({ type, index }: { type: "figure" | "exercise"; index: number }): JSX.Element {
    if (type === "figure") {
      const figure = figures[index] as Figure;
      return <FigureBlock key={`figure ${figure.id}`} figure={figure} number={index + 1} isUnsolved={isUnsolved} />;
    }
    const exercise = exercises[index] as LessonExercise;
    return (
      <ExerciseBlock
        key={`exercise ${exercise.id} ${student.value}`}
        exercise={exercise}
        number={index + 1}
        answers={answers}
        isModelKnown={figures.some(({ model }) => model === exercise.sheet.model)}
        solution={solutions?.[index]?.answer}
      />
    );
  }

  return (
    <article class="lesson-text">
      <h1>{title}</h1>
      {summary && <p class="lesson-summary">{summary}</p>}
      <Blocks blocks={blocks} place={place} />
    </article>
  );
}
