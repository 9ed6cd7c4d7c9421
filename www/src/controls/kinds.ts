import { formatNumber } from "../ui/numbers";

interface Kind {
  title: string;
  /** What a radius allows, for someone who has not met the kind. */
  allows: (radius: number) => string;
}

const percent = (share: number): string => `${formatNumber(100 * share)}%`;

function ball(name: string): Kind {
  return {
    title: `${name} ball`,
    allows: (radius) => `The odds may be off by ${formatNumber(radius)}, in ${name} distance.`,
  };
}

/** The kinds of set that can go around exact distributions, spelled as on the command line. */
export const KINDS: Record<string, Kind> = {
  l1: {
    title: "L1 ball",
    allows: (radius) => `Up to ${percent(Math.min(1, radius / 2))} of an action's odds may move to its other outcomes.`,
  },
  l2: ball("L2"),
  l3: ball("L3"),
  linf: { title: "L∞ ball", allows: (radius) => `Each probability may be off by ${formatNumber(radius)}.` },
  relative: {
    title: "Relative error",
    allows: (radius) => `Each probability may be off by ${percent(radius)} of itself.`,
  },
  contamination: {
    title: "Contamination",
    allows: (radius) => `${percent(Math.min(1, radius))} of the time, the environment chooses the outcome.`,
  },
  kl: {
    title: "KL divergence",
    allows: (radius) => `The odds may be off by a KL divergence of ${formatNumber(radius)}.`,
  },
  chi2: {
    title: "Chi-square",
    allows: (radius) => `The odds may be off by a χ² divergence of ${formatNumber(radius)}.`,
  },
};

/** A link may name a norm that is not listed. */
export function kindOf(name: string): Kind {
  return (Object.hasOwn(KINDS, name) && KINDS[name]) || ball(name.toUpperCase());
}
