import type { Proof, ProofRequest, Task } from "rmdp";
import { isEveryStateAsked, questionOf } from "../state/engine";
import { frame } from "../state/run";
import { inEffect, tableChoices } from "../state/table";
import { workspace } from "../state/workspace";
import { type AsideOptions, requestAside } from "../worker/aside";

/** The solver is deterministic, so this repeats the run on screen up to the step that is shown. */
function currentTask(request: ProofRequest): Task {
  const chosen = workspace.peek();
  const { step, status } = frame.peek() ?? {};
  const task = { model: chosen.files, constants: chosen.constants, table: inEffect(tableChoices.peek()) };
  const question = { ...questionOf(chosen), allStates: isEveryStateAsked(chosen) };
  if (request.kind === "exact") return { ...task, query: question.query, uncertainty: question.uncertainty };
  return { ...task, ...question, maxIterations: status === "running" ? step : undefined };
}

/** Works on the model and the query on screen, for as long as it takes unless it is given a limit. */
export function prove(request: ProofRequest, options: AsideOptions<"prove">): Promise<Proof> {
  return requestAside("prove", { task: currentTask(request), request }, { limitSeconds: null, ...options });
}
