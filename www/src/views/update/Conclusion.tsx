import type { JSX } from "preact";
import type { BellmanUpdate } from "rmdp";
import { count, formatBound, formatNumber } from "../../ui/numbers";
import { isExact, markedBound, shownBound } from "../common/text";

export function NewBound({ update }: { update: BellmanUpdate }): JSX.Element {
  const { side, value } = update;
  const current = update[side];
  const isWeaker = formatBound(value, side) !== formatBound(current, side) && value < current === (side === "lower");
  const isRoundedApart = shownBound(value, side).replace("≈", "") !== formatNumber(value);
  return (
    <>
      <b class={side}>{formatNumber(value)}</b>.{isWeaker && " The bound is already tighter than that, and stays."}
      {!isWeaker && isRoundedApart && (
        <span class="muted">
          {" "}
          To be safe, a bound is shown rounded {side === "lower" ? "down" : "up"}: {markedBound(value, side)}.
        </span>
      )}
      {update.isAverage && " One step's reward does not change a long-run average: only where the play ends up does."}
    </>
  );
}

function Gain({ value, bias }: { value: number; bias: number }): JSX.Element {
  return (
    <>
      <b>{formatNumber(value)}</b>. Less this state's own bias of {formatNumber(bias)}, that leaves{" "}
      <b>{formatNumber(value - bias)}</b> per step, which settles at the gain.
    </>
  );
}

/** What the sums come to. */
export function Conclusion({ update }: { update: BellmanUpdate }): JSX.Element {
  const { actions, agent, environment, value, bias, moreActions } = update;
  const winner = actions.find(({ isWinner }) => isWinner);
  const isUncertain = actions.some(({ successors }) => !successors.every(({ range }) => isExact(range)));
  const rivals = actions.filter(({ isOverBias }) => isOverBias === winner?.isOverBias);
  return (
    <p class="conclusion">
      {isUncertain && (
        <>
          The <span class="picked-text">environment</span> makes each sum as {environment === "min" ? "small" : "large"}{" "}
          as it can.{" "}
        </>
      )}
      {rivals.length > 1 ? (
        <>
          The agent takes the {agent === "min" ? "smallest" : "largest"}
          {moreActions > 0 && ` of these and ${count(moreActions, "other")}`}, <b class="chosen-text">{winner?.name}</b>
          :{" "}
        </>
      ) : (
        "The update gives "
      )}
      {bias === undefined ? <NewBound update={update} /> : <Gain value={value} bias={bias} />}
      {update.isTied && " Of actions that tie, the policy takes one that really earns the value."}
      {update.isStepBounded && " The successors' bounds are those for one step fewer."}
    </p>
  );
}
