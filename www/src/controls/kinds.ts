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

function shared(name: string, distance: string): Kind {
  return {
    title: `Shared ${name} budget`,
    allows: (radius) => `A state's actions together may be off by ${formatNumber(radius)}, in ${distance}.`,
  };
}

/** The kinds that only go around all exact distributions at once. A drawing does not offer them for one action. */
const WIDER_KINDS: Record<string, Kind> = {
  "s-l1": {
    title: "Shared L1 budget",
    allows: (radius) => `The odds that move, over all of a state's actions, add up to at most ${percent(radius / 2)}.`,
  },
  "s-l2": shared("L2", "L2 distance"),
  "s-kl": shared("KL", "KL divergence"),
  "s-chi2": shared("χ²", "χ² divergence"),
  "any-l1": {
    title: "L1 ball, all states",
    allows: (radius) => `Up to ${percent(Math.min(1, radius / 2))} of an action's odds may move to any state.`,
  },
  "any-contamination": {
    title: "Contamination, all states",
    allows: (radius) => `${percent(Math.min(1, radius))} of the time, the environment chooses any state.`,
  },
};

/** The kinds that can cap an L1 ball, with the title of both together. */
const CAPS: Record<string, string> = { linf: "L1 and L∞ balls", relative: "L1 ball and relative error" };

/** The kind of two balls at once holds the cap, as in `linf:0.1,l1`. The radius is that of the L1 ball. */
export const cappedKind = (name: string, cap: string): string => `${name}:${cap},l1`;

export function capOf(kind: string): { name: string; cap: string } | undefined {
  const [, name = "", cap = ""] = /^(\w+):(.*),l1$/.exec(kind) ?? [];
  return Object.hasOwn(CAPS, name) ? { name, cap } : undefined;
}

/** All that the menu offers, with this cap for two balls at once. */
export function offeredKinds(cap: string): string[] {
  return [...Object.keys({ ...KINDS, ...WIDER_KINDS }), ...Object.keys(CAPS).map((name) => cappedKind(name, cap))];
}

/** A link may name a norm that is not listed. */
export function kindOf(name: string): Kind {
  const [capped, all] = [capOf(name), { ...KINDS, ...WIDER_KINDS }];
  if (!capped) return (Object.hasOwn(all, name) && all[name]) || ball(name.toUpperCase());
  const limit = `Each may be off by ${capped.cap}${capped.name === "relative" ? " times itself" : ""}.`;
  return { title: CAPS[capped.name] ?? name, allows: (radius) => `${kindOf("l1").allows(radius)} ${limit}` };
}

/** Whether the kind goes around a sure step too. */
export const isOverAllStates = (kind: string): boolean => kind.startsWith("any-");
