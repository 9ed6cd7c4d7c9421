import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { AutomatonShape } from "rmdp";
import { walker } from "../../state/marks";
import { selectedState } from "../../state/run";
import { selectState } from "../../state/selection";
import { useReply } from "../../state/useReply";
import { useTask } from "../../state/useTask";
import { useSize } from "../../ui/useSize";
import { request } from "../../worker/client";
import { Legend } from "../common/Legend";
import { layOut } from "../layout/client";
import { useAspect } from "../layout/useAspect";
import { AutomatonDiagram } from "./AutomatonDiagram";
import { sceneOf } from "./scene";
import "./automaton.css";

function chooseMemory(node: number): void {
  request("withMemory", { state: selectedState.peek(), node }).then(
    (state) => state !== null && selectState(state),
    () => {},
  );
}

function Drawn({ shape }: { shape: AutomatonShape }): JSX.Element {
  const [viewport, ref] = useSize();
  const aspect = useAspect(viewport);
  const scene = useMemo(() => sceneOf(shape), [shape]);
  const { found, refusal, isBusy } = useTask(
    async (signal) => ({ scene, layout: await layOut({ ...scene.sketch, aspect }, signal) }),
    [scene, aspect],
    aspect > 0,
  );
  const { value: memory } = useReply("memoryOf", selectedState.value, "run");
  // The last picture stays until the next is laid out, but must not wear the marks of another automaton.
  const marks = found?.scene === scene && { current: memory ?? undefined, taken: walker.value?.edge };
  return (
    <div ref={ref} class="viewport beside-zoom" aria-busy={isBusy}>
      {found && <AutomatonDiagram {...found} {...marks} viewport={viewport} onChoose={chooseMemory} />}
      {refusal && <p class="placeholder">{refusal}</p>}
    </div>
  );
}

/** The automaton of the formula, with the memory of the selected state marked. */
export function Automaton(): JSX.Element {
  const { value: shape } = useReply("automaton", null, "run");
  if (!shape) return <div class="automaton viewport" aria-busy="true" />;
  return (
    <div class="automaton stack">
      {shape.nodes.length > 0 ? (
        <Drawn shape={shape} />
      ) : (
        <p class="placeholder">This automaton is too large to draw. A state's name ends with its memory.</p>
      )}
      <Legend>
        <li>{shape.rule}</li>
      </Legend>
    </div>
  );
}
