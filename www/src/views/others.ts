// The pictures that the first screen does not show. They are fetched together, when one of them is first asked for.
export { CompareView } from "./compare/CompareView";
export { MoreDataView } from "./data/MoreDataView";
export { GameView } from "./graph/GameView";
export { GridView } from "./grid/GridView";
export { SetsView } from "./sets/SetsView";
export { SimulateView } from "./simulate/SimulateView";
export { SweepView } from "./sweep/SweepView";
