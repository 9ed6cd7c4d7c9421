import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Lesson } from "rmdp";
import { passingAnswers } from "../course/answers";
import { LessonView } from "../course/LessonView";
import { PageFrame } from "../course/PageFrame";
import { useLesson } from "../course/useLesson";
import { useTask } from "../state/useTask";
import { requestAside } from "../worker/aside";
import { Opening } from "./links";
import { Faulty } from "./SheetPage";

function Paper({ lesson, solutions }: { lesson: Lesson; solutions?: string[] }): JSX.Element {
  const paper = useRef<HTMLDivElement>(null);
  const answers = useMemo(() => passingAnswers(), []);
  const [isDrawn, setDrawn] = useState(false);
  useLayoutEffect(() => {
    document.documentElement.classList.add("on-paper");
    return () => document.documentElement.classList.remove("on-paper");
  }, []);
  useEffect(() => {
    const element = paper.current as HTMLElement;
    // On paper nothing can be unfolded, and a figure may show only a part of the model.
    for (const folded of element.querySelectorAll("details")) folded.open = true;
    const look = () => setDrawn(!element.querySelector("figure:not([data-ready=true])"));
    const observer = new MutationObserver(look);
    observer.observe(element, { subtree: true, attributeFilter: ["data-ready"] });
    look();
    return () => observer.disconnect();
  }, []);
  const tools = (
    <>
      <span role="status" class="muted">
        {isDrawn ? "Ready for A4" : "Drawing the figures…"}
      </span>
      <button type="button" class="quiet" onClick={() => history.back()} hidden={history.length < 2}>
        Go back
      </button>
      <button type="button" class={isDrawn ? "primary" : undefined} onClick={() => print()}>
        Print
      </button>
    </>
  );
  return (
    <PageFrame title={solutions ? `${lesson.title}, with answers` : lesson.title} tools={tools}>
      <div ref={paper} class="paper" data-answers={solutions !== undefined}>
        {lesson.exercises.length > 0 && <p class="paper-head">{solutions ? "With answers" : "Name"}</p>}
        <LessonView lesson={lesson} answers={answers} solutions={solutions} />
      </div>
    </PageFrame>
  );
}

/** A lesson with nobody's answers in it, or with the solver's. */
export function PrintPage({ text, withAnswers }: { text: string; withAnswers: boolean }): JSX.Element {
  const { lesson, problems } = useLesson(text);
  const review = useTask((signal) => requestAside("reviewLesson", text, { signal }), [text], withAnswers);
  const faults = problems.length > 0 ? problems : review.problems;
  if (faults.length > 0) return <Faulty text={text} problems={faults} />;
  return lesson && !(withAnswers && review.isBusy) ? <Paper lesson={lesson} solutions={review.found} /> : <Opening />;
}
