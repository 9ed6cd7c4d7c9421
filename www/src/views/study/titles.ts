import type { Environment, PolicyKind } from "rmdp";
import type { Titles } from "../../ui/Select";

export const POLICIES: Titles<PolicyKind> = {
  robust: { title: "Robust", hint: "The best policy against the worst case" },
  nominal: { title: "Nominal", hint: "The best policy if there were no doubt" },
  optimistic: { title: "Optimistic", hint: "The best policy in the best case" },
  pinned: { title: "Pinned", hint: "Your pinned actions, and elsewhere the best" },
  random: { title: "Random", hint: "Each action as often as any other" },
};

export const ENVIRONMENTS: Titles<Environment> = {
  worst: { title: "Worst case", hint: "The environment knows the policy, and opposes it" },
  nominal: { title: "Nominal", hint: "The observed frequencies, or else the middle of each set" },
  best: { title: "Best case", hint: "The environment knows the policy, and helps it" },
};
