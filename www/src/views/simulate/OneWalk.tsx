import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Simulation, WalkStep } from "rmdp";
import { walker } from "../../state/marks";
import { model, run } from "../../state/run";
import { selectState } from "../../state/selection";
import { count, formatNumber } from "../../ui/numbers";
import { ModelPicture } from "../study/ModelPicture";

/** The first moves can be read, and a long walk gathers pace. Less so where two pictures are to be watched. */
function millisecondsAfter(moves: number): number {
  return Math.max(run.peek()?.hasAutomaton ? 450 : 120, 1100 * 0.88 ** moves);
}

function Move({
  step: { from, nextName, probability, reward },
  number,
}: {
  step: WalkStep;
  number: number;
}): JSX.Element {
  return (
    <>
      {number}. In <b>{from.name}</b>, <span class="chosen-text">{from.action}</span> led to <b>{nextName}</b>, with the
      chance <span class="picked-text">{formatNumber(probability, 3)}</span>
      {reward !== 0 && ` and the reward ${formatNumber(reward)}`}.
    </>
  );
}

function ending({ steps, meanSteps, average, cutOff, ending }: Simulation): string {
  const unseen = meanSteps > steps.length ? `Only the first ${count(steps.length, "move")} are shown. ` : "";
  const settled = meanSteps < steps.length ? "the payoff was settled" : "nothing can change any more";
  const how = cutOff > 0 ? ending : `After ${count(meanSteps, "move")} ${settled}.`;
  return `${unseen}${how} This walk's payoff is ${formatNumber(average.mean)}.`;
}

/** Plays the first walk of a simulation on the graph or the grid. */
export function OneWalk({ found, isBusy }: { found: Simulation; isBusy: boolean }): JSX.Element {
  const { steps } = found;
  const [progress, setProgress] = useState({ found, moves: 0 });
  const [isPlaying, setPlaying] = useState(() => !matchMedia("(prefers-reduced-motion: reduce)").matches);
  const moves = progress.found === found ? progress.moves : 0;
  const [last, isOver] = [steps[moves - 1], moves === steps.length];
  const goTo = (to: number) => setProgress({ found, moves: to });

  useEffect(() => {
    if (isBusy) return;
    const state = last?.next ?? steps[0]?.from.state ?? model.peek()?.initial ?? 0;
    walker.value = { state, action: steps[moves]?.from.position, edge: last?.edge };
    selectState(state);
    return () => {
      walker.value = null;
    };
  }, [found, moves, isBusy]);

  useEffect(() => {
    if (isBusy || isOver || !isPlaying) return;
    const timer = setTimeout(() => goTo(moves + 1), millisecondsAfter(moves));
    return () => clearTimeout(timer);
  }, [found, moves, isBusy, isPlaying]);

  function playOrHold(): void {
    if (isOver) goTo(0);
    setPlaying(isOver || !isPlaying);
  }

  function moveOnce(): void {
    setPlaying(false);
    if (!isOver) goTo(moves + 1);
  }

  return (
    <>
      <div class="walk-line">
        <p aria-live={isPlaying && !isOver ? "off" : "polite"} data-moves={moves}>
          {last ? <Move step={last} number={moves} /> : "The walk is at its start."}{" "}
          {isOver && !isBusy && ending(found)}
        </p>
        <button type="button" onClick={playOrHold}>
          {isOver ? "Replay" : isPlaying ? "Hold" : "Go on"}
        </button>
        <button type="button" aria-disabled={isOver} onClick={moveOnce}>
          One move
        </button>
      </div>
      <ModelPicture />
    </>
  );
}
