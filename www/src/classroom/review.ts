import type { Inline, Key, Lesson, Problem } from "rmdp";
import { requestAside } from "../worker/aside";
import { Refusal } from "../worker/client";

type Formula = Extract<Inline, { type: "formula" }>;

function formulasIn(tree: unknown): Formula[] {
  if (typeof tree !== "object" || !tree) return [];
  return "tex" in tree ? [tree as Formula] : Object.values(tree).flatMap(formulasIn);
}

/** Only the typesetter knows TeX, so this one check is not the solver's. */
async function brokenFormulas(text: string, lesson: Lesson): Promise<Problem[]> {
  const formulas = new Map(formulasIn(lesson).map((formula) => [formula.tex, formula]));
  if (formulas.size === 0) return [];
  const { typeset } = await import("../course/typeset");
  return [...formulas.values()].flatMap(({ tex, isDisplay }) => {
    try {
      typeset(tex, document.createElement("span"), isDisplay);
      return [];
    } catch (error) {
      const { rawMessage, message } = error as Error & { rawMessage?: string };
      // The later lines of a formula in a field have lost their indent.
      const start = [`$${tex}$`, tex.trim().split("\n")[0] ?? ""].find((start) => text.includes(start)) ?? "";
      const from = text.indexOf(start);
      const lines = text.slice(0, from).split("\n");
      const place = { from, to: from + start.length, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
      return [{ message: `this formula cannot be typeset: ${rawMessage ?? message}`, place }];
    }
  });
}

/** The solver's answers to a lesson that is fit to hand out. Rejects with all that is amiss in one that is not. */
export async function reviewLesson(text: string, signal: AbortSignal): Promise<Key[]> {
  const problems = await brokenFormulas(text, await requestAside("readLesson", text, { signal }));
  const keys = await requestAside("lessonKeys", text, { signal }).catch((error: Error) => {
    if (!(error instanceof Refusal)) throw error;
    problems.push(...error.problems);
    return [];
  });
  if (problems.length > 0) throw new Refusal(problems.sort((a, b) => (a.place?.from ?? 0) - (b.place?.from ?? 0)));
  return keys;
}
