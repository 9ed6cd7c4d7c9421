import { effect, signal } from "@preact/signals";
import type { ObjectiveKind, QueryForm } from "rmdp";
import { likelyState, likelyTarget } from "../state/proposal";
import { built, whilePending } from "../state/run";
import { whileWanted } from "../state/whileWanted";
import { edit, field, opening } from "../state/workspace";
import { request } from "../worker/client";

// The controls and the query's text are two views of one thing. The worker translates between them.

/** The parts of a query that a field can set. */
export type Part = "target" | "request" | "through" | "steps" | "discount";

export const GROUPS = { probability: "Probability", endless: "Probability, for ever", reward: "Expected reward" };
export type Group = keyof typeof GROUPS;

interface Objective {
  title: string;
  group: Group;
  /** The label of each part that it has. */
  parts: Partial<Record<Part, string>>;
  /** What an empty field means, for the parts that can be left out. */
  optional?: Partial<Record<Part, string>>;
  /** Where the usual one does not fit. */
  hints?: Partial<Record<Part, string>>;
}

/** A horizon is offered once, and is discounted if that field is filled. */
export type OfferedKind = Exclude<ObjectiveKind, "discounted-horizon">;

export const offered = (kind: ObjectiveKind): OfferedKind => (kind === "discounted-horizon" ? "finite-horizon" : kind);

const ENDLESS = {
  group: "endless",
  optional: { through: "any" },
  hints: { through: 'The play must keep to these states all the time, such as !"crash"' },
} as const;

export const OBJECTIVES: Record<OfferedKind, Objective> = {
  reach: {
    title: "Reachability",
    group: "probability",
    parts: { target: "Target", through: "Through", steps: "Steps" },
    optional: { through: "any", steps: "∞" },
  },
  safety: {
    title: "Safety",
    group: "probability",
    parts: { target: "Stay in", steps: "Steps" },
    optional: { steps: "∞" },
  },
  next: { title: "Next step", group: "probability", parts: { target: "Target" } },
  recurrence: {
    ...ENDLESS,
    title: "Visit again and again",
    parts: { target: "Visit", through: "Keep to" },
    hints: { ...ENDLESS.hints, target: "Labels in quotes or conditions, with commas between them" },
  },
  persistence: { ...ENDLESS, title: "Stay from some time on", parts: { target: "Stay in", through: "Keep to" } },
  response: {
    ...ENDLESS,
    title: "Answer every request",
    parts: { request: "Request", target: "Response", through: "Keep to" },
  },
  "total-reward": {
    title: "Total reward",
    group: "reward",
    parts: { target: "Until" },
    optional: { target: "for ever" },
  },
  "shortest-path": { title: "Shortest path", group: "reward", parts: { target: "Target" } },
  discounted: { title: "Discounted reward", group: "reward", parts: { discount: "Discount" } },
  "finite-horizon": {
    title: "Finite horizon",
    group: "reward",
    parts: { steps: "Steps", discount: "Discount" },
    optional: { discount: "none" },
  },
  "long-run-average": { title: "Long-run average", group: "reward", parts: {} },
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

/** Whether those are the parts of the present query. */
export const fitsForm = signal(true);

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
  fitsForm.value = true;
  return whilePending(writeQuery(changed));
}

function negated(target: string): string {
  const plain = /^(!?)("[^"]*"|\w+|\([^()]*\))$/.exec(target.trim());
  if (!plain) return `!(${target})`;
  return plain[1] ? (plain[2] ?? "") : `!${plain[2]}`;
}

/** Switches the objective, and fills in what the new one needs. */
export function chooseObjective(objective: OfferedKind): void {
  const { objective: before, target: targets, request, steps, discount } = form.peek();
  // Only a patrol has several.
  const target = before === "recurrence" ? (/^\s*("[^"]*"|[^,()]*)\s*,/.exec(targets ?? "")?.[1] ?? targets) : targets;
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
    request: objective === "response" ? request || negated(goal) : undefined,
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
      const read = await request("parseQuery", text, { signal }).catch(() => undefined);
      signal.throwIfAborted();
      fitsForm.value = read !== undefined;
      if (read) form.value = read;
    });
  });
}
