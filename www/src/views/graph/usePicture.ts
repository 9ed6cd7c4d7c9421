import type { GraphShape } from "rmdp";
import { differing, walker } from "../../state/marks";
import { pins } from "../../state/pins";
import { selectedState } from "../../state/run";
import { useReply } from "../../state/useReply";
import { type Outcome, useTask } from "../../state/useTask";
import { field } from "../../state/workspace";
import type { Size } from "../../ui/useSize";
import { shownSide } from "../common/SideSwitch";
import { isUnsolved } from "../common/unsolved";
import { layOut } from "../layout/client";
import type { Point } from "../layout/types";
import { useAspect } from "../layout/useAspect";
import type { Picture } from "./Diagram";
import { type Findings, findingsOf, NO_FINDINGS } from "./marks";
import { sceneOf, sketchOf } from "./scene";

const places = field("places");

/** The states of a drawing stand where they were put. */
export async function pictureOf(shape: GraphShape, aspect: number, signal?: AbortSignal): Promise<Picture> {
  const scene = sceneOf(shape, shape.gameSize !== undefined, isUnsolved.peek(), selectedState.peek());
  const sketch = sketchOf(scene, aspect);
  const stored = new Map(places.peek().map(([name, x, y]) => [name, { x, y }]));
  const states = scene.boxes.flatMap((figure) => (figure.kind === "state" ? figure.state.name : []));
  const taken = states.flatMap((name) => stored.get(name) ?? []);
  if (!shape.isWhole || scene.isGame || 2 * taken.length < states.length)
    return { scene, layout: await layOut(sketch, signal) };

  const { freePlace, placedLayout } = await import("../layout/placed");
  function placeOf(name: string): Point {
    const place = stored.get(name) ?? freePlace(taken, taken.at(-1) as Point);
    taken.push(place);
    return place;
  }
  return { scene, layout: placedLayout(sketch, states.map(placeOf), { isAtCorner: true }) };
}

/** The shape, laid out for a viewport. The last picture stays until the next is ready. */
export function usePicture(shape: GraphShape, viewport: Size): Outcome<Picture> {
  const aspect = useAspect(viewport);
  return useTask(
    (signal) => pictureOf(shape, aspect, signal),
    [shape, aspect, isUnsolved.value, places.value],
    aspect > 0,
  );
}

/** What the solver has found about the states of a shape, at the step that is shown. */
export function useFindings(shape: GraphShape | undefined): Findings {
  const { value } = useReply("graphValues", { states: shape?.states.map(({ id }) => id) ?? [], side: shownSide() });
  if (!value || !shape || isUnsolved.value) return NO_FINDINGS;
  const found = findingsOf(value.states, value.frame);
  return { ...found, differing: differing.value, walker: walker.value, pins: new Map(pins.value) };
}
