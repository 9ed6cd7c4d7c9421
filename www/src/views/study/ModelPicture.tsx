import type { JSX } from "preact";
import { useReply } from "../../state/useReply";
import { GraphView } from "../graph/GraphView";
import { GridView } from "../grid/GridView";

/** The grid where the model has one, and else the graph. */
export function ModelPicture(): JSX.Element {
  const { value: grid } = useReply("gridShape", null, "run");
  return <div class="study-picture stack">{grid ? <GridView shape={grid} /> : grid === null && <GraphView />}</div>;
}
