import type { ComponentType, JSX } from "preact";
import type { Control, Panel } from "rmdp";
import { DoubtDial } from "../controls/DoubtDial";
import { AlgorithmChoice, EndComponentSwitch } from "../controls/Method";
import { Aims } from "../controls/ObjectiveControls";
import { Transport } from "../controls/Transport";
import { UncertaintyControls } from "../controls/UncertaintyControls";
import { DrawingView } from "../drawing";
import { LearningControls } from "../editor/LearningControls";
import { SourcePanel } from "../editor/SourcePanel";
import { PlotPanel } from "../plot/PlotPanel";
import { Result } from "../result/Result";
import { StepSentence } from "../result/StepSentence";
import { model } from "../state/run";
import { useReply } from "../state/useReply";
import { StateTable } from "../table/StateTable";
import { SelectedState } from "../views";
import { CompareView } from "../views/compare/CompareView";
import { MoreDataView } from "../views/data/MoreDataView";
import { GameView } from "../views/graph/GameView";
import { GraphView } from "../views/graph/GraphView";
import { GridView } from "../views/grid/GridView";
import { SetsView } from "../views/sets/SetsView";
import { SimulateView } from "../views/simulate/SimulateView";
import { ModelPicture } from "../views/study/ModelPicture";
import { SweepView } from "../views/sweep/SweepView";
import { Pseudocode } from "./Pseudocode";

// What each word of a figure's `show` stands for.

function Grid(): JSX.Element {
  const { value: shape } = useReply("gridShape", null, "run");
  if (shape === undefined) return <div class="viewport" aria-busy="true" />;
  return shape ? <GridView shape={shape} /> : <p class="placeholder">A grid needs two whole-number variables.</p>;
}

function Table(): JSX.Element | null {
  return model.value && <StateTable model={model.value} />;
}

function Steps(): JSX.Element {
  return (
    <>
      <Transport />
      <StepSentence />
    </>
  );
}

export const PANELS: Record<Panel, ComponentType> = {
  graph: () => <GraphView />,
  grid: Grid,
  sets: SetsView,
  game: GameView,
  sweep: SweepView,
  update: SelectedState,
  plot: PlotPanel,
  table: Table,
  pseudocode: Pseudocode,
  editor: SourcePanel,
  drawing: DrawingView,
  compare: CompareView,
  simulate: SimulateView,
  data: MoreDataView,
  automaton: ModelPicture,
};

/** Editing has no control of its own: it is done in the pictures. */
export const CONTROLS: Record<Exclude<Control, "editing">, ComponentType> = {
  radius: () => <DoubtDial explained />,
  uncertainty: UncertaintyControls,
  confidence: LearningControls,
  environment: () => <Aims withAgent={false} />,
  algorithm: AlgorithmChoice,
  "end-components": EndComponentSwitch,
  value: () => <Result />,
  answer: () => <Result inWords />,
  steps: Steps,
};
