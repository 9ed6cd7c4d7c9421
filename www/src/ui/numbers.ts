import type { Side } from "rmdp";

/** A decimal of this many digits comes back unchanged from a double. */
const EXACT_DIGITS = 15;

function write(value: number): string {
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e9);
  const text = size === Infinity ? "∞" : isPlain ? String(size) : size.toExponential();
  return (value < 0 ? "−" : "") + text.replace("e+", "e").replace("e-", "e−");
}

/** The number that `String` writes as this very text, if there is one. Any other text is for the solver to read. */
export function plainNumber(text: string): number | undefined {
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : undefined;
}

/** The nearest number with this many significant digits. Not for bounds. */
export function formatNumber(value: number, digits = 4): string {
  return write(Number(value.toPrecision(digits)));
}

/** A bound with this many significant digits, at most 15, rounded outward so that it stays true. */
export function formatBound(value: number, side: Side, digits = 4): string {
  if (!Number.isFinite(value)) return write(value);
  const length = Math.min(digits, EXACT_DIGITS);
  const [mantissa = "", exponent] = Math.abs(value).toExponential(100).replace(".", "").split("e");
  const isAwayFromZero = value > 0 === (side === "upper") && /[1-9]/.test(mantissa.slice(length));
  const kept = Number(mantissa.slice(0, length)) + Number(isAwayFromZero);
  return write(Math.sign(value) * Number(`${kept}e${Number(exponent) - length + 1}`));
}

/**
 * The number that lies between two bounds, in as many digits as both round to alike, up to `digits`.
 * Undefined if they do not settle two.
 */
export function formatEnclosed(lower: number, upper: number, digits = 4): string | undefined {
  for (let length = Math.min(digits, EXACT_DIGITS); length >= 2; length--) {
    if (lower.toPrecision(length) === upper.toPrecision(length)) return formatNumber(lower, length);
  }
  return undefined;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
}

/** Such as "1 state" or "22,500 states". */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}
