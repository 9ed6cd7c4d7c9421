import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Key, Lesson } from "rmdp";
import { passingAnswers } from "../course/answers";
import { LessonView } from "../course/LessonView";
import { PageFrame } from "../course/PageFrame";
import { useLesson } from "../course/useLesson";
import { useTask } from "../state/useTask";
import { requestAside } from "../worker/aside";
import { Opening } from "./links";
import { Faulty } from "./SheetPage";
import { useDrawn } from "./useDrawn";

const STATES = { drawing: "Drawing the figures…", drawn: "Ready for A4", late: "Some figures are not drawn yet" };

function Paper({ lesson, solutions }: { lesson: Lesson; solutions?: Key[] }): JSX.Element {
  const paper = useRef<HTMLDivElement>(null);
  const answers = useMemo(() => passingAnswers(), []);
  const mayGiveAway = !solutions && lesson.exercises.length > 0 && lesson.figures.length > 0;
  const [isUnsolved, setUnsolved] = useState(mayGiveAway);
  const state = useDrawn(paper, [isUnsolved]);
  useLayoutEffect(() => {
    document.documentElement.classList.add("on-paper");
    return () => document.documentElement.classList.remove("on-paper");
  }, []);
  useEffect(() => {
    // On paper nothing can be unfolded, and a figure may show only a part of the model.
    for (const folded of paper.current?.querySelectorAll("details") ?? []) folded.open = true;
  }, [isUnsolved]);
  const tools = (
    <>
      <span role="status" class="muted">
        {STATES[state]}
      </span>
      <button type="button" class="quiet" onClick={() => history.back()} hidden={history.length < 2}>
        Go back
      </button>
      <button type="button" class="primary" disabled={state === "drawing"} onClick={() => print()}>
        Print
      </button>
    </>
  );
  return (
    <PageFrame title={solutions ? `${lesson.title}, with answers` : lesson.title} tools={tools}>
      {mayGiveAway && (
        <label class="paper-choice">
          <input type="checkbox" checked={!isUnsolved} onChange={() => setUnsolved(!isUnsolved)} /> Print the figures
          solved, which may give answers away
        </label>
      )}
      <div ref={paper} class="printout" data-answers={solutions !== undefined}>
        {lesson.exercises.length > 0 && <p class="paper-head">{solutions ? "With answers" : "Name"}</p>}
        <LessonView key={isUnsolved} isUnsolved={isUnsolved} lesson={lesson} answers={answers} solutions={solutions} />
      </div>
    </PageFrame>
  );
}

/** A lesson with nobody's answers in it, or with the solver's. */
export function PrintPage({ text, withAnswers }: { text: string; withAnswers: boolean }): JSX.Element {
  const { lesson, problems } = useLesson(text);
  const review = useTask((signal) => requestAside("lessonKeys", text, { signal }), [text], withAnswers);
  const faults = problems.length > 0 ? problems : review.problems;
  if (faults.length > 0) return <Faulty text={text} problems={faults} />;
  return lesson && !(withAnswers && review.isBusy) ? <Paper lesson={lesson} solutions={review.found} /> : <Opening />;
}
