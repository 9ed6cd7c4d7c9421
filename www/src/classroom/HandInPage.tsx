import type { JSX } from "preact";
import type { HandInEntry } from "rmdp";
import { DeadEnd, PageFrame } from "../course/PageFrame";
import { useTask } from "../state/useTask";
import { collect, readHandIns } from "../teaching/inbox";
import { notify } from "../ui/notices";
import { WithCode } from "../ui/ProblemText";
import { sentence } from "../ui/text";
import { Opening } from "./links";

/** What a hand-in's link holds: for the student to check, and for the teacher to collect. */
export function HandInPage({ packed }: { packed: string }): JSX.Element {
  const [entry] = useTask(() => readHandIns("a link", new Blob([`#hand-in/${packed}`])), [packed]).found ?? [];
  if (!entry) return <Opening />;
  const { handIn, refusal = "" } = entry;
  if (!handIn) {
    return (
      <DeadEnd title="This hand-in cannot be opened">
        <WithCode text={sentence(refusal)} />
      </DeadEnd>
    );
  }
  function add(): void {
    if (!collect(entry as HandInEntry)) notify("This hand-in could not be stored, and will be gone after a reload.");
    location.hash = "mark";
  }
  return (
    <PageFrame title="A hand-in">
      <div class="lesson-text">
        <h1>A hand-in</h1>
        <p class="lesson-summary">
          <bdi>{handIn.name}</bdi> answers "{handIn.sheet}"
        </p>
        <p class="classroom-row row-wrapping">
          <button type="button" class="primary" onClick={add}>
            Add it to the marks
          </button>
          <span class="muted">If it is your own, send this page's link to your teacher.</span>
        </p>
        {handIn.answers.map(({ exercise, answer }, index) => (
          <section key={exercise} class="hand-in-answers">
            <h2>Exercise {index + 1}</h2>
            {answer ? <pre>{answer}</pre> : <p class="muted">No answer</p>}
          </section>
        ))}
      </div>
    </PageFrame>
  );
}
