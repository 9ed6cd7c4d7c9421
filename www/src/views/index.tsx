import type { JSX } from "preact";
import { concealed, readOnly } from "../state/modes";
import { isFormula, model, run } from "../state/run";
import { useReply } from "../state/useReply";
import { Icon } from "../ui/Icon";
import { onDemand } from "../ui/onDemand";
import { Tabs } from "../ui/Tabs";
import { setting } from "./common/setting";
import { isUnsolved } from "./common/unsolved";
import { GraphView } from "./graph/GraphView";
import "./views.css";

export { SelectedState } from "./update/SelectedState";

const others = () => import("./others");
const CompareView = onDemand(async () => (await others()).CompareView);
const MoreDataView = onDemand(async () => (await others()).MoreDataView);
const GameView = onDemand(async () => (await others()).GameView);
const GridView = onDemand(async () => (await others()).GridView);
const SetsView = onDemand(async () => (await others()).SetsView);
const SimulateView = onDemand(async () => (await others()).SimulateView);
const SweepView = onDemand(async () => (await others()).SweepView);

const AutomatonView = onDemand(async () => (await import("./study/AutomatonView")).AutomatonView);

const openTab = setting("views");
const size = setting("size");

const STUDIES = [
  { id: "compare", title: "Compare", view: <CompareView /> },
  { id: "simulate", title: "Simulate", view: <SimulateView /> },
];

/** Whether the pictures have asked for the editor's room. */
export function isEnlarged(): boolean {
  return size.get() === "large";
}

function Enlarge(): JSX.Element {
  const isLarge = isEnlarged();
  return (
    <button type="button" class="quiet enlarge small-print" onClick={() => size.set(isLarge ? "usual" : "large")}>
      <Icon name={isLarge ? "shrink" : "enlarge"} />
      {isLarge ? "Back to the editor" : "Enlarge"}
    </button>
  );
}

/** The large panel: the graph, the tab for `drawing`, and the other pictures of the whole model. */
export function ModelViews({ drawing }: { drawing?: (typeof STUDIES)[number] }): JSX.Element {
  const { value: grid } = useReply("gridShape", null, "run");
  const graph = { id: "graph", title: "Graph", view: <GraphView /> };
  const findings = [
    ...(grid ? [{ id: "grid", title: "Grid", view: <GridView shape={grid} /> }] : []),
    ...(run.value?.hasAutomaton ? [{ id: "automaton", title: "Automaton", view: <AutomatonView /> }] : []),
    ...(isFormula.value && !run.value?.isOneOperator ? [] : STUDIES),
    ...(isFormula.value ? [] : [{ id: "data", title: "Data", view: <MoreDataView /> }]),
    { id: "sets", title: "Sets", view: <SetsView /> },
    { id: "game", title: "Game", view: <GameView /> },
    ...(isFormula.value ? [] : [{ id: "sweep", title: "Sensitivity", view: <SweepView /> }]),
  ];
  const own = drawing && !readOnly.value ? [drawing] : [];
  const tabs = model.value ? [graph, ...own, ...(isUnsolved.value ? [] : findings)] : own;
  const { id, view } = tabs.find(({ id }) => id === openTab.get()) ?? graph;
  return (
    <Tabs label="Pictures" tabs={tabs} selected={id} onSelect={openTab.set} tools={!concealed.value && <Enlarge />}>
      {grid === undefined && openTab.get() === "grid" ? <div class="viewport" aria-busy="true" /> : view}
    </Tabs>
  );
}
