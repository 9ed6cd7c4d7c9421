import { effect, signal } from "@preact/signals";
import type { ObjectiveKind, QueryForm } from "rmdp";
import { likelyState, likelyTarget } from "../state/proposal";
import { built, whilePending } from "../state/run";
import { whileWanted } from "../state/whileWanted";
import { edit, field, opening } from "../state/workspace";
import { request } from "../worker/client";

// The controls and the query's text are two views of one thing. The worker translates between them.

/** The parts of a query that a field can set. */
export type Part = "target" | "through" | "steps" | "discount";

interface Objective {
  title: string;
  isReward: boolean;
  /** The label of each part that it has. */
  parts: Partial<Record<Part, string>>;
  /** What an empty field means, for the parts that can be left out. */
  optional?: Partial<Record<Part, string>>;
}

/** A horizon is offered once, and is discounted if that field is filled. */
export type OfferedKind = Exclude<ObjectiveKind, "discounted-horizon">;

export const offered = (kind: ObjectiveKind): OfferedKind => (kind === "discounted-horizon" ? "finite-horizon" : kind);

export const OBJECTIVES: Record<OfferedKind, Objective> = {
  reach: {
    title: "Reachability",
    isReward: false,
    parts: { target: "Target", through: "Through", steps: "Steps" },
    optional: { through: "any", steps: "∞" },
  },
  safety: { title: "Safety", isReward: false, parts: { target: "Stay in", steps: "Steps" }, optional: { steps: "∞" } },
  next: { title: "Next step", isReward: false, parts: { target: "Target" } },
  "total-reward": {
    title: "Total reward",
    isReward: true,
    parts: { target: "Until" },
    optional: { target: "for ever" },
  },
  "shortest-path": { title: "Shortest path", isReward: true, parts: { target: "Target" } },
  discounted: { title: "Discounted reward", isReward: true, parts: { discount: "Discount" } },
  "finite-horizon": {
    title: "Finite horizon",
    isReward: true,
    parts: { steps: "Steps", discount: "Discount" },
    optional: { discount: "none" },
  },
  "long-run-average": { title: "Long-run average", isReward: true, parts: {} },
};

const query = field("query");

const BLANK_FORM: QueryForm = {
  objective: "reach",
  agent: "max",
  environment: "min",
  rewards: undefined,
  target: undefined,
  through: undefined,
  steps: undefined,
  discount: undefined,
};

/** The parts of the last query that could be read. */
export const form = signal(BLANK_FORM);

/** The text that the controls last wrote, which need not be read back. */
let written: string | undefined;

async function writeQuery(parts: QueryForm): Promise<void> {
  const text = await request("writeQuery", parts).catch(() => query.peek());
  if (form.peek() !== parts) return;
  written = text;
  edit({ query: text });
}

export function changeForm(change: Partial<QueryForm>): Promise<void> {
  const changed = { ...form.peek(), ...change };
  if (offered(changed.objective) === "finite-horizon") {
    changed.objective = changed.discount?.trim() ? "discounted-horizon" : "finite-horizon";
  }
  form.value = changed;
  return whilePending(writeQuery(changed));
}

function negated(target: string): string {
  const plain = /^(!?)("[^"]*"|\w+|\([^()]*\))$/.exec(target.trim());
  if (!plain) return `!(${target})`;
  return plain[1] ? (plain[2] ?? "") : `!${plain[2]}`;
}

/** Switches the objective, and fills in what the new one needs. */
export function chooseObjective(objective: OfferedKind): void {
  const { objective: before, target, steps, discount } = form.peek();
  const model = built.peek();
  const isSafety = (kind: ObjectiveKind) => kind === "safety";
  // What one objective is to reach, safety is to stay out of.
  const goal = target?.trim()
    ? isSafety(before)
      ? negated(target)
      : target
    : model
      ? (likelyTarget(model) ?? likelyState(model))
      : "true";
  void changeForm({
    objective,
    target: objective === "total-reward" ? undefined : isSafety(objective) ? negated(goal) : goal,
    steps: objective === "finite-horizon" ? steps || "10" : undefined,
    discount: objective === "discounted" ? discount || "0.9" : undefined,
  });
}

export function startReadingQueries(): void {
  effect(() => {
    const [text] = [query.value, opening.value];
    if (text === written) return;
    written = undefined;
    // A new model has no query yet, and must not show the parts of the last one's.
    if (text.trim() === "") form.value = BLANK_FORM;
    // The engine reports a mistake.
    return whileWanted(async (signal) => {
      form.value = await request("parseQuery", text, { signal });
    });
  });
}
