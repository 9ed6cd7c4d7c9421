import type { JSX } from "preact";
import { run } from "../../state/run";
import { useReply } from "../../state/useReply";
import { onDemand } from "../../ui/onDemand";
import { GraphView } from "../graph/GraphView";
import { GridView } from "../grid/GridView";
import "./study.css";

const Automaton = onDemand(async () => (await import("../automaton/Automaton")).Automaton);

/** The grid where the model has one, and else the graph. A formula's automaton stands beside it. */
export function ModelPicture(): JSX.Element {
  const { value: grid } = useReply("gridShape", null, "run");
  return (
    <div class="study-picture">
      <div class="stack">{grid ? <GridView shape={grid} /> : grid === null && <GraphView withOneMemory />}</div>
      {run.value?.hasAutomaton && (
        <div class="stack">
          <Automaton />
        </div>
      )}
    </div>
  );
}
