import { computed } from "@preact/signals";
import { model } from "../state/run";
import { count } from "../ui/numbers";

/** Whether there are initial states that each have a value of their own. A distribution over them has one. */
export const hasSeveralValues = computed(
  () => (model.value?.initialCount ?? 1) > 1 && !model.value?.hasInitialDistribution,
);

/** What a result is about, in words, unless that is one state. */
export const severalStarts = computed(() => {
  if (model.value?.hasInitialDistribution) return "the initial distribution";
  return hasSeveralValues.value ? `all ${count(model.value?.initialCount ?? 0, "initial state")}` : undefined;
});
