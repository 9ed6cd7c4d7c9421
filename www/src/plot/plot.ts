import type { Trace } from "rmdp";
import { formatNumber } from "../ui/numbers";

// What the plot shows, apart from how it is drawn.

export type PlotKind = "bounds" | "gap";

export interface Line {
  label: string;
  kind: "lower" | "upper" | "estimate" | "gap" | "precision";
  /** One for each step; null where it cannot be drawn. */
  values: (number | null)[];
}

export interface Plot {
  steps: number[];
  lines: Line[];
  xRange: [number, number];
  yRange: [number, number];
  /** The gap is drawn as its logarithm. */
  isLogarithmic: boolean;
  /** Where the best-effort rule stopped the run. */
  stop?: { step: number; value: number };
  /** Why a line is missing. */
  note?: string;
}

export interface PlotInput {
  trace: Trace;
  epsilon: number;
  relative: boolean;
  hasStoppedUnsafely: boolean;
}

/** The axis stays this long through the first steps, so that the lines grow into it. */
const LEAST_STEPS = 10;

const drawable = (value: number) => (Number.isFinite(value) ? value : null);
const finite = (values: (number | null)[]) => values.filter((value) => value !== null);

function padded(low: number, high: number): [number, number] {
  if (!(low <= high)) return [0, 1];
  const margin = high - low > Math.abs(high) * 1e-9 ? (high - low) * 0.08 : Math.abs(high) * 0.1 || 0.5;
  return [low - margin, high + margin];
}

/** A first bound can be astronomically far out. It is left to run off the edge, so that it does not flatten the rest. */
function boundsRange(lower: number[], upper: number[], estimate: number[]): [number, number] {
  const latest = [lower.at(-1), upper.at(-1), estimate.at(-1)].filter((value) => value !== undefined);
  const [least, most] = [Math.min(...latest), Math.max(...latest)];
  const reach = 4 * Math.max(Math.abs(least), Math.abs(most), 0.25);
  const all = [...lower, ...upper, ...estimate];
  return padded(Math.max(Math.min(...all), least - reach), Math.min(Math.max(...all), most + reach));
}

function whyMissing(lower: number, upper: number): string | undefined {
  if (lower === Infinity || upper === -Infinity) return `The value is ${formatNumber(lower)}.`;
  if (lower === -Infinity)
    return upper === Infinity ? "The bounds are −∞ and ∞ so far." : "The lower bound is −∞ so far.";
  return upper === Infinity ? "The upper bound is ∞ so far." : undefined;
}

function boundsPlot({ trace, hasStoppedUnsafely }: PlotInput): Omit<Plot, "steps" | "xRange"> {
  const lower = Array.from(trace.lower, drawable);
  const upper = Array.from(trace.upper, drawable);
  const estimate = Array.from(trace.estimate, drawable);
  const lines: Line[] = [
    { label: "▲ lower", kind: "lower", values: lower },
    { label: "▼ upper", kind: "upper", values: upper },
  ];
  if (finite(estimate).length > 0) lines.push({ label: "≈ estimate", kind: "estimate", values: estimate });
  const [step, value] = [trace.steps.at(-1) ?? 0, estimate.at(-1) ?? null];
  return {
    lines,
    yRange: boundsRange(finite(lower), finite(upper), finite(estimate)),
    isLogarithmic: false,
    stop: hasStoppedUnsafely && value !== null ? { step, value } : undefined,
    note: whyMissing(trace.lower.at(-1) ?? 0, trace.upper.at(-1) ?? 0),
  };
}

function gapPlot({ trace, epsilon, relative }: PlotInput): Omit<Plot, "steps" | "xRange"> {
  const gaps = Array.from(trace.lower, (lower, index) => drawable(Math.log10((trace.upper[index] ?? 0) - lower)));
  const [lower = 0, upper = 0] = [trace.lower.at(-1), trace.upper.at(-1)];
  const goal = drawable(Math.log10(relative ? epsilon * Math.min(Math.abs(lower), Math.abs(upper)) : epsilon));
  const all = finite([...gaps, goal]);
  return {
    lines: [
      { label: "— gap", kind: "gap", values: gaps },
      { label: "··· precision", kind: "precision", values: gaps.map(() => goal) },
    ],
    yRange: padded(Math.floor(Math.min(...all)), Math.ceil(Math.max(...all))),
    isLogarithmic: true,
    note: gaps.at(-1) === null ? (lower === upper ? "The gap is 0." : "The gap is ∞ so far.") : undefined,
  };
}

export function plotOf(kind: PlotKind, input: PlotInput): Plot {
  const steps = Array.from(input.trace.steps);
  const xRange: [number, number] = [0, Math.max(LEAST_STEPS, steps.at(-1) ?? 0)];
  return { steps, xRange, ...(kind === "gap" ? gapPlot(input) : boundsPlot(input)) };
}

export const STOP_LABEL = "stopped here, no guarantee";
