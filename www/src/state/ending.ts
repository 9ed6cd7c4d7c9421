import { effect, signal } from "@preact/signals";
import { request } from "../worker/client";
import { isEveryStateAsked, questionOf } from "./engine";
import { frame, model, run } from "./run";
import { whileWanted } from "./whileWanted";
import { workspace } from "./workspace";

/** A second run beside the one on screen is worth neither more memory nor more time than this. */
const MAX_TRANSITIONS = 100_000;
const PATIENCE_MILLISECONDS = 5000;

/** The step at which the run on screen ends, once that is known. */
export const lastStep = signal<number | null>(null);

/** A run that opens midway, as from a link, is solved aside to find its end. */
export function followEndings(): void {
  effect(() => {
    lastStep.value = null;
    const chosen = workspace.peek();
    if (!run.value || chosen.step === null || frame.peek()?.status !== "running") return;
    if ((model.peek()?.transitions ?? 0) > MAX_TRANSITIONS) return;
    const question = { ...questionOf(chosen), allStates: isEveryStateAsked(chosen) };
    // If this fails, the end is learnt by reaching it.
    const stop = whileWanted(async (signal) => {
      lastStep.value = (await request("solveAside", { question, wantsRun: true }, { signal })).frame.step;
    });
    setTimeout(stop, PATIENCE_MILLISECONDS);
    return stop;
  });
  effect(() => {
    void run.value;
    const shown = frame.value;
    if (shown && shown.status !== "running") lastStep.value = shown.step;
  });
}
