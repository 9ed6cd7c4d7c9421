import { computed } from "@preact/signals";
import type { TableChoices } from "rmdp";
import { built, refusal } from "./run";
import { edit, field, workspace } from "./workspace";

// What the user says about a table.

export const COLUMNS = [
  "state",
  "action",
  "next",
  "reward",
  "count",
  "probability",
  "lower",
  "upper",
  "terminated",
  "truncated",
  "unit",
  "time",
  "sample",
];
export const USUAL_CONFIDENCE = 0.95;

export const tableChoices = field("table");

/** Whether the page is asking what is wanted of a table. The query is then empty, which is no mistake. */
export const isWishOpen = computed(
  () => refusal.value?.of === "question" && built.value?.table !== undefined && !workspace.value.query.trim(),
);

export function chooseForTable(change: TableChoices): void {
  edit({ table: { ...tableChoices.peek(), ...change } });
}

/** Gives columns their headings. An empty heading says that there is no such column. */
export function chooseColumns(change: TableChoices["columns"]): void {
  chooseForTable({ columns: { ...tableChoices.peek().columns, ...change } });
}

/** Makes a heading, which was read as the column `before`, stand for another, or for none. Only `rewards` are several. */
export function assignHeading(
  heading: string,
  before: string | undefined,
  column: string | undefined,
  rewards: string[],
): void {
  const change: TableChoices["columns"] = {};
  if (before) change[before] = "";
  if (column) change[column] = heading;
  const chosen = [...rewards.filter((other) => other !== heading), ...(column === "reward" ? [heading] : [])];
  if ("reward" in change) change.reward = chosen.length > 1 ? chosen : (chosen[0] ?? "");
  chooseColumns(change);
}

/** The frequencies need no confidence and no support. The workspace keeps both, for when the sets come back. */
export function inEffect(choices: TableChoices): TableChoices {
  return choices.sets === "point" ? { ...choices, confidence: undefined, support: undefined } : choices;
}
