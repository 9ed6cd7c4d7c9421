import type { ActionTerms, BellmanUpdate, SuccessorTerm } from "rmdp";
import { run, selectedState } from "../../state/run";
import { useReply } from "../../state/useReply";
import { namesAfter } from "./names";
import { shownSide } from "./SideSwitch";

const NAME_LETTERS = 20;

/** With names of successors that are short, and still tell them apart. */
export interface ShownAction extends ActionTerms {
  successors: (SuccessorTerm & { fullName: string })[];
}

export interface ShownUpdate extends BellmanUpdate {
  actions: ShownAction[];
}

/** As on paper, what is too small to change a digit of the sum is written as 0. */
function beside(sum: number, value: number): number {
  return Number.isFinite(sum) && Math.abs(value) < 1e-6 * Math.abs(sum) ? 0 : value;
}

function shown(action: ActionTerms, state: string): ShownAction {
  const { successors } = action;
  const names = namesAfter(
    state,
    successors.map(({ name }) => name),
    NAME_LETTERS,
  );
  return {
    ...action,
    successors: successors.map((term, at) => ({
      ...term,
      value: beside(action.value, term.value),
      name: names[at] ?? "",
      fullName: term.name,
    })),
  };
}

/** The Bellman update of the selected state, on the bound that is shown. */
export function useUpdate(): ShownUpdate | undefined {
  const { value: update } = useReply("bellmanUpdate", { state: selectedState.value, side: shownSide() });
  if (!update) return undefined;
  const bias = update.bias && beside(update.value, update.bias);
  return { ...update, bias, actions: update.actions.map((action) => shown(action, update.name)) };
}

/** Why a state has no update. */
export function whyFixed({ role }: BellmanUpdate): string {
  if (run.value?.hasAutomaton && role === "target") return "From this state the formula holds with probability 1.";
  if (run.value?.hasAutomaton && role === "avoid") return "From this state the formula fails with probability 1.";
  if (role === "target") return "This state is a target, so the objective alone fixes its value.";
  if (role === "avoid") return "Entering this state loses, so the objective alone fixes its value.";
  return "The objective alone fixes the value of this state.";
}
