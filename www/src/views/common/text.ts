import type { Side } from "rmdp";
import { isFigure } from "../../state/modes";
import { formatBound, formatNumber } from "../../ui/numbers";

export const SIDE_MARKS: Record<Side, string> = { lower: "▲", upper: "▼" };

/**
 * A bound, rounded outward. Where only the solver's own rounding keeps it from a short decimal, a figure shows "≈0.5",
 * as the lesson works it out by hand, and not "0.4999".
 */
export function shownBound(value: number, side: Side, digits = 4): string {
  const [bound, nearest] = [formatBound(value, side, digits), formatNumber(value, digits)];
  const isNear = Math.abs(value - Number(value.toPrecision(digits))) <= 1e-12 * Math.abs(value);
  return isFigure.peek() && isNear && bound !== nearest ? `≈${nearest}` : bound;
}

/** Such as "▲ 2.499". */
export function markedBound(value: number, side: Side, digits = 4): string {
  return `${SIDE_MARKS[side]} ${shownBound(value, side, digits)}`;
}

/** The value itself, if both of its bounds round to the same four digits, or lie that close around 0. */
export function agreedValue({ lower, upper }: Record<Side, number>): string | undefined {
  if (lower < 0 && upper > 0) return upper - lower < 5e-5 ? "0.0000" : undefined;
  return formatNumber(lower) === formatNumber(upper) ? formatNumber(lower) : undefined;
}

/** Three decimals, or as many more as it takes not to call a probability 0 or 1 when it is not. */
export function formatProbability(probability: number): string {
  if (probability < 0.01) return formatNumber(probability, 2);
  const missing = 1 - probability;
  return String(Number(probability.toFixed(missing > 1e-9 ? Math.max(3, Math.ceil(-Math.log10(missing)) + 1) : 3)));
}

export function isExact([least, most]: [number, number]): boolean {
  return most - least <= 1e-12 * most;
}

/** Such as "0.1–0.3". */
export function formatRange(range: [number, number]): string {
  return isExact(range) ? formatProbability(range[0]) : range.map(formatProbability).join("–");
}

const graphemes = new Intl.Segmenter();

/** Cuts the middle out of a long name: names that are alike tend to differ at one end. */
export function shorten(name: string, most: number): string {
  if (name.length <= most) return name;
  const letters = Array.from(graphemes.segment(name), ({ segment }) => segment);
  if (letters.length <= most) return name;
  return `${letters.slice(0, Math.ceil(most / 2)).join("")}…${letters.slice(1 - Math.floor(most / 2)).join("")}`;
}

/** A share as a whole percentage, which is never rounded to none or all. */
export function formatShare(share: number): string {
  const percent = Math.round(100 * share);
  if (percent === 0 && share > 0) return "<1%";
  return percent === 100 && share < 1 - 1e-12 ? ">99%" : `${percent}%`;
}
