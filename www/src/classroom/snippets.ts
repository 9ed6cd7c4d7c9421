// What the editor's buttons add. Each works as it stands, so that the author changes something that runs.

const FENCE = "```";
const QUERY = 'query: Rminmax=? [F "across"]';

function block(opening: string, lines: string[]): string {
  return [FENCE + opening, ...lines, FENCE, ""].join("\n");
}

const MODEL = [
  "label across: across",
  "state bank",
  "  ferry reward 3 -> across 0.8, bank 0.2",
  "  bridge reward 5 -> across",
  "state across",
];

const EXERCISES = {
  number: [
    "title: The worst case",
    "kind: number",
    "question: What does it cost to get `across`, if the ferry's",
    "  chance $p$ may be as low as 0.7?",
    "uncertainty: l1:0.2",
    "hint: The ferry takes $1/p$ tries on average.",
    "explanation: The ferry costs $3/0.7 \\approx 4.29$, which beats the bridge.",
  ],
  action: [
    "title: Which way?",
    "kind: action",
    "question: Which way is best, if $p$ may be as low as 0.5?",
    "uncertainty: l1:0.6",
  ],
  radius: [
    "title: The turning point",
    "kind: radius",
    "question: At which radius does the best action change?",
    "uncertainty: l1",
    "range: 0 to 1",
  ],
  edit: [
    "title: Set the toll",
    "kind: edit",
    "question: Change the toll so that the bridge is the best way.",
    "goal: best action is bridge",
    "change: reward of bridge in bank from 1 to 10",
  ],
};

export type Addition = "model" | "figure" | keyof typeof EXERCISES;

function names(text: string, word: string): string[] {
  return [...text.matchAll(new RegExp(`^(?:\`{3,}|~{3,}) *${word} +(\\S+)`, "gm"))].map(([, name = ""]) => name);
}

function freshName(stem: string, taken: string[]): string {
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;
  return name;
}

/** A block to put at the end of `text`, after the model that it needs if the text lacks that. */
export function snippet(addition: Addition, text: string): string {
  const models = names(text, "model");
  if (addition === "model") return block(`model ${freshName("ferry", models)}`, MODEL);
  const before = models.includes("ferry") ? "" : `${block("model ferry", MODEL)}\n`;
  if (addition === "figure") {
    const shown = [
      "uncertainty: l1:0.1",
      "show: graph, radius, value",
      "caption: Raise the doubt, and watch the best action.",
    ];
    return before + block("figure", ["model: ferry", QUERY, ...shown]);
  }
  const name = freshName(addition, names(text, "exercise"));
  return before + block(`exercise ${name}`, [...EXERCISES[addition], QUERY, "model: ferry"]);
}

/** The text of a new sheet. */
export function starter(id: string): string {
  const opening = `---
lesson: 2
id: ${id}
title: My sheet
---

Each try of the ferry costs 3, and gets across with a chance $p$ of
about 0.8. The bridge is **certain**, and its toll is 5.
`;
  return (["figure", "number"] as const).reduce((text, addition) => `${text}\n${snippet(addition, text)}`, opening);
}
