import type { Submission, Verdict } from "rmdp";
import { requestAside } from "../../worker/aside";

/** Never rejects: a check that fails or is aborted decides nothing. */
export function markAnswer(text: string, submission: Submission, signal: AbortSignal): Promise<Verdict> {
  const undecided = ({ message }: Error): Verdict => ({ outcome: "undecided", message });
  return requestAside("checkExercise", { text, submission }, { signal }).catch(undecided);
}
