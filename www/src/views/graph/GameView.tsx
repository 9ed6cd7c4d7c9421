import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { GraphSize } from "rmdp";
import { selectedState } from "../../state/run";
import { useReply } from "../../state/useReply";
import { count } from "../../ui/numbers";
import { ProblemText } from "../../ui/ProblemText";
import { GraphCanvas } from "./GraphCanvas";
import { GraphLegend } from "./GraphLegend";
import { useFindings } from "./usePicture";
import "./game.css";

/** In states plus arrows: two pictures share the panel, and the game has many more arrows. */
const BUDGETS = { wholeBudget: 24, nearBudget: 24 };

function Caption({ title, size }: { title: string; size: GraphSize }): JSX.Element {
  return (
    <figcaption>
      <b>{title}</b>{" "}
      <span class="muted">
        {count(size.states, "state")}, {count(size.choices, "action")}, {count(size.transitions, "transition")}
      </span>
    </figcaption>
  );
}

/** The model beside the stochastic game that it induces. */
export function GameView(): JSX.Element {
  const { value: game, refusal } = useReply(
    "graphShape",
    { ...BUDGETS, around: selectedState.value, asGame: true },
    "run",
  );
  const model = useMemo(() => game && { ...game, gameSize: undefined }, [game]);
  const findings = useFindings(game);
  if (refusal) {
    return (
      <p class="placeholder">
        <ProblemText problem={{ message: refusal }} /> The solver does not need the game: it works on the sets
        themselves.
      </p>
    );
  }
  if (!model || !game?.gameSize) return <div class="viewport" aria-busy="true" />;
  return (
    <>
      <div class="game-pair">
        <figure class="stack">
          <Caption title="Robust MDP" size={game.size} />
          <GraphCanvas shape={model} findings={findings} label="States of the robust MDP" />
        </figure>
        <figure class="stack">
          <Caption title="Induced game" size={game.gameSize} />
          <GraphCanvas shape={game} findings={findings} label="The agent's states in the induced game" />
        </figure>
      </div>
      <GraphLegend shape={game} findings={findings} />
    </>
  );
}
