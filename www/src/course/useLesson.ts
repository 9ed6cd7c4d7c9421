import { useRef } from "preact/hooks";
import type { Lesson, Problem } from "rmdp";
import { useTask } from "../state/useTask";
import { requestAside } from "../worker/aside";
import { loadTypesetter } from "./Formula";
import { inTurn } from "./inTurn";

async function read(text: string, signal: AbortSignal): Promise<Lesson> {
  // Reading is quicker than starting another worker, so once begun it is left to end.
  const reading = inTurn(() => requestAside("readLesson", text), signal);
  // The text waits for its formulas, so that it does not jump when they come.
  const [lesson] = await Promise.all([reading, text.includes("$") && loadTypesetter()]);
  return lesson;
}

/** While the text has mistakes, `lesson` is the last that had none. */
export function useLesson(text: string): { lesson?: Lesson; problems: Problem[] } {
  const { found, problems } = useTask((signal) => read(text, signal), [text]);
  const last = useRef(found);
  last.current = found ?? last.current;
  return { lesson: last.current, problems };
}
