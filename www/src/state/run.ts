import { computed, signal } from "@preact/signals";
import type { Frame, ModelSummary, Outline, Problem, RunSummary } from "rmdp";
import { partsLoading } from "../ui/onDemand";

// What the worker has found. Only the engine writes these signals.

/** What the files declare. Known even if they have mistakes. */
export const outline = signal<Outline | null>(null);

/** The last model that was built. It becomes `model` once a question about it is accepted. */
export const built = signal<ModelSummary | null>(null);

/** The model on screen, or its product with a memory: a new object after each build, and null while there is none. */
export const model = signal<ModelSummary | null>(null);

/** The run on screen: a new object whenever the model or the question changes, and null while there is none. */
export const run = signal<RunSummary | null>(null);

/** Whether it belongs to a property that is more than a single query. Such a run has no analyses, pins or proofs. */
export const isFormula = computed(() => run.value?.isFormula ?? false);

/** Whether that run answers no question of the user's, and is only there so that the model can be drawn. */
export const isStandIn = signal(false);

/** The step on screen: a new object for each, and null exactly when `run` is. */
export const frame = signal<Frame | null>(null);

/** Whether steps follow each other by themselves. */
export const running = signal(false);

/** Whether the pictures wait, so that a large model's run has the machine to itself for a moment. */
export const headStart = signal(false);

/** The number of the selected state in `model`. */
export const selectedState = signal(0);

/** Why the workspace cannot be solved. */
export const refusal = signal<{ of: "model" | "question"; problems: Problem[] } | null>(null);

/** What the worker is doing to catch up with the workspace, or why it has given up. */
export type Activity =
  | { is: "idle" | "waiting" | "analysing" | "stepping" }
  | { is: "building"; states: number; share?: number }
  | { is: "halted"; reason: string };

export const activity = signal<Activity>({ is: "waiting" });

/** The size of the solver's memory, which is also its peak: wasm memory never shrinks. */
export const memoryBytes = signal(0);

/** How many changes are on their way from a picture or a field. Unlike the rest, whoever makes one counts it. */
export const pendingEdits = signal(0);

export function whilePending<Result>(change: Promise<Result>): Promise<Result> {
  pendingEdits.value++;
  return change.finally(() => pendingEdits.value--);
}

export const busy = computed(
  () => running.value || pendingEdits.value + partsLoading.value > 0 || !["idle", "halted"].includes(activity.value.is),
);

/** Whether the run on screen, if there is one, answers an earlier text than the user's. */
export const outdated = computed(() => refusal.value !== null || !["idle", "stepping"].includes(activity.value.is));
