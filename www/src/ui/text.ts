import type { Problem } from "rmdp";
import { withControls } from "./flags";

/** One of the solver's messages as a sentence of its own. */
export function sentence(message: string): string {
  const capitalised = message.replace(/^[a-z]+(?=[ ,])/, (word) => word.charAt(0).toUpperCase() + word.slice(1));
  return /[.?!]$/.test(message) ? capitalised : `${capitalised}.`;
}

export function describeProblem({ message, suggestion }: Problem): string {
  return withControls(suggestion ? `${sentence(message)} ${sentence(suggestion)}` : sentence(message));
}

export function describeMistake(problem: Problem): string {
  return `${problem.place ? `Line ${problem.place.line}: ` : ""}${describeProblem(problem)}`;
}

/** An editor has one kind of line break, and places must be counted in its text. */
export function withPlainBreaks(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

export function timeOf(savedAt: number): string {
  return new Date(savedAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}
