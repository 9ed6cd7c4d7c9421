import type { JSX } from "preact";
import type { Problem } from "rmdp";
import { describeProblem } from "./text";

/** Text in which what stands between backticks is set as code. Nothing else is markup. */
export function WithCode({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}</>;
}

/** A problem in full. */
export function ProblemText({ problem }: { problem: Problem }): JSX.Element {
  return <WithCode text={describeProblem(problem)} />;
}
