// The makers of pictures as files, which are fetched at the first such export.
export { plotAsSvg } from "../plot/svg";
export { exportGraphSvg } from "../views/graph/export";
export { snapshot } from "./snapshot";
