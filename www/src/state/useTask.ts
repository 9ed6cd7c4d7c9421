import { useEffect, useMemo, useState } from "preact/hooks";
import type { Problem } from "rmdp";
import { Refusal } from "../worker/client";

export interface Outcome<Value> {
  /** The latest findings. They stay while the next are on their way, so that nothing flickers. */
  found?: Value;
  /** Why there are none, in words and one by one. */
  refusal?: string;
  problems: Problem[];
  /** Whether what is given belongs to earlier inputs. */
  isBusy: boolean;
}

/** Runs a task once for each change of its inputs, as soon as it is wanted. A change aborts the work in hand. */
export function useTask<Value>(
  task: (signal: AbortSignal) => Promise<Value>,
  inputs: unknown[],
  isWanted = true,
): Outcome<Value> {
  const turn = useMemo(() => ({}), inputs);
  const [last, setLast] = useState<Omit<Outcome<Value>, "isBusy"> & { turn?: object }>({ problems: [] });
  const isBusy = last.turn !== turn;
  const isDue = isBusy && isWanted;

  useEffect(() => {
    if (!isDue) return;
    const work = new AbortController();
    task(work.signal).then(
      (found) => work.signal.aborted || setLast({ found, problems: [], turn }),
      (error: Error) => {
        // A lost worker aborts its requests too, and the engine reports that.
        if (work.signal.aborted || error.name === "AbortError") return;
        const problems = error instanceof Refusal ? error.problems : [{ message: error.message }];
        setLast({ refusal: error.message, problems, turn });
      },
    );
    return () => work.abort();
  }, [turn, isDue]);

  return { ...last, isBusy };
}
