import { outline } from "../state/run";

/** Whether a text sets out to be an expression, which only the solver can judge, and is no mistyped number. */
export function isExpression(text: string): boolean {
  return /^[a-z_!]|[*^(]|[\d.\s][+-]|\/\s*[a-z_]/i.test(text);
}

/** As that, but with no name that the model does not know. */
export function isExpressionOfModel(text: string): boolean {
  const known = outline.peek()?.completions.map(([name]) => name) ?? [];
  return isExpression(text) && (text.match(/\b[a-z_]\w*/gi) ?? []).every((name) => known.includes(name));
}
