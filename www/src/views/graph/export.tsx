import { concealed } from "../../state/modes";
import { pictureFile } from "../../ui/svgFile";
import { request } from "../../worker/client";
import { shownSide } from "../common/SideSwitch";
import { Diagram } from "./Diagram";
import styles from "./diagram.css?inline";
import { graphRequest } from "./GraphView";
import { findingsOf, NO_FINDINGS } from "./marks";
import { pictureOf } from "./usePicture";

/** The shape of the panel on a laptop, and of most slides' pictures. */
const ASPECT = 2 ** 0.75;

/** The graph at the step that is shown, as a standalone SVG document in the colours of the page. */
export async function exportGraphSvg(): Promise<string> {
  const shape = await request("graphShape", graphRequest());
  const { states, frame } = await request("graphValues", {
    states: shape.states.map(({ id }) => id),
    side: shownSide(),
  });
  const picture = await pictureOf(shape, ASPECT);
  const { width, height } = picture.layout;
  const title = "The graph of a robust MDP, with each state's value, or a lower (▲) and an upper (▼) bound on it";
  const findings = concealed.peek() ? NO_FINDINGS : findingsOf(states, frame);
  return pictureFile(title, { width, height }, styles, <Diagram picture={picture} findings={findings} />);
}
