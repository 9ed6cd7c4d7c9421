import type { ModelSummary } from "rmdp";

const AUTOMATIC_LABELS = ["init", "deadlock"];
const GOAL_WORD = /^(goal|target|home|done|finish|success|deliver|elected)/i;
const NEGATION = /^(no|not|non|never|un)$/i;
/** A table's states are anyone's, so only a whole name says that an end is good. */
const GOOD_END = /^(goal|target|success|delivered|well|won|win|cured|recovered|healthy)$/i;

function soundsGood(name: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, "$1 $2").split(/[^a-z]+/i);
  return (
    GOOD_END.test(name) || (words.some((word) => GOAL_WORD.test(word)) && !words.some((word) => NEGATION.test(word)))
  );
}

/** The label, or the state of a table, that a query is most likely to be about, in quotes. */
export function likelyTarget({ labels, table }: ModelSummary): string | undefined {
  const end = table?.ends.find(soundsGood);
  if (table?.ends.length) return JSON.stringify(end ?? table.ends[0]);
  const own = labels.filter((label) => !AUTOMATIC_LABELS.includes(label));
  const label = own.find(soundsGood) ?? own[0];
  return label === undefined ? undefined : `"${label}"`;
}

/** For a model with no label: a state that is never left, or else the one that was found last. */
export function likelyState({ ends, lastState }: ModelSummary): string {
  const name = ends.find(soundsGood) ?? ends[0] ?? lastState;
  // The one state of a PRISM model with no variable has no name.
  return name === "" ? '"init"' : JSON.stringify(name);
}

/** Something that the owner of a table may want, and the query that guarantees it. */
export interface Wish {
  /** Of the end or the reward. */
  name: string;
  isMore: boolean;
  title: string;
  query: string;
}

export function wishesFor({
  table,
  lastState,
  rewards,
  earnsRewards,
}: ModelSummary): Record<"ends" | "rewards", Wish[]> {
  const ends = table?.ends ?? [];
  const aims = (isMore: boolean) => (isMore ? "maxmin" : "minmax");
  const ofEnd = (name: string, isMore: boolean): Wish => {
    const query = `P${aims(isMore)}=? [F ${JSON.stringify(name)}]`;
    return { name, isMore, title: `To ${isMore ? "reach" : "avoid"} ${name}`, query };
  };
  const ofReward = (name: string, isMore: boolean): Wish => {
    // Other ends may keep a walk from a target for ever, which would make its cost infinite.
    const sum = !isMore && ends.length === 1 ? `F ${JSON.stringify(ends[0])}` : "Cdiscount=0.9";
    const query = `R${rewards.length > 1 ? `{${JSON.stringify(name)}}` : ""}${aims(isMore)}=? [${sum}]`;
    return { name, isMore, title: `${isMore ? "More" : "Less"} ${name || "reward"}`, query };
  };
  const both = (names: string[], wish: typeof ofEnd) => names.flatMap((name) => [wish(name, true), wish(name, false)]);
  return {
    ends: both(ends.length > 0 || earnsRewards ? ends : [lastState], ofEnd),
    rewards: both(earnsRewards ? rewards : [], ofReward),
  };
}

/** The one wish that a table's own words state, if there is one. */
function evidentWish(model: ModelSummary): Wish | undefined {
  const { ends, rewards } = wishesFor(model);
  const goals = ends.filter(({ name, isMore }) => isMore && GOOD_END.test(name));
  const sums = rewards.filter(({ name, isMore }) => (isMore ? name === "" : /^costs?$/i.test(name)));
  const hasOtherEnds = (model.table?.ends.length ?? 0) > 1;
  if (goals.length === 1 && (hasOtherEnds || rewards.length === 0)) return goals[0];
  return model.rewards.length === 1 ? sums[0] : undefined;
}

/** A first query for a model that came without one. It is empty if the user must first say what is wanted. */
export function proposeQuery(model: ModelSummary): string {
  const listed = model.properties.find((property) => property.isSupported);
  if (listed) return listed.text;
  if (model.table) return evidentWish(model)?.query ?? "";
  const target = likelyTarget(model);
  if (!model.earnsRewards) return `Pmaxmin=? [F ${target ?? likelyState(model)}]`;
  return target ? `Rminmax=? [F ${target}]` : "Rmaxmin=? [Cdiscount=0.9]";
}
