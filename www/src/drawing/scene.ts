import type { DrawnAction, DrawnModel } from "rmdp";
import { KINDS } from "../controls/kinds";
import { textWidth } from "../ui/theme";
import { shorten } from "../views/common/text";
import { FONT, LINE, PILL_HEIGHT, roundUp, stateSize } from "../views/graph/scene";
import type { Size, Sketch } from "../views/layout/types";
import type { Spot } from "./spot";

/** Words in the picture: an action, or the odds on an arrow. */
export interface Tag extends Size {
  spot: Spot;
  text: string;
  reward: string;
  /** The set, where the odds do not show it. */
  note: string;
}

export interface Arrow {
  from: number;
  to: number;
  isStem: boolean;
  /** Absent for the arrow that marks the start. */
  spot?: Spot;
  label?: Tag;
}

/** What is drawn, before it has a place. The states are the first boxes, and then come the starts and the actions. */
export interface Scene {
  states: (Size & { lines: string[] })[];
  others: (Tag | "start")[];
  arrows: Arrow[];
}

const START = { width: 6, height: 6 };
const FEW_STATES = 12;
const ROOM_OF_A_STATE = { width: 160, height: 110 };
const NOTES: Record<string, string> = { exact: "", intervals: "", vertices: "polytope", where: "polytope" };

export function signed(rewards: string[]): string {
  const written = rewards.filter(Boolean).map((reward) => (reward.startsWith("-") ? reward : `+${reward}`));
  return shorten(written.join(" "), 16);
}

function actionTag({ name, rewards, kind, radius = "" }: DrawnAction, spot: Spot): Tag {
  const [text, reward] = [shorten(name, 18), signed(rewards)];
  const note = NOTES[kind] ?? `${KINDS[kind]?.title.split(" ")[0] ?? kind} ${shorten(radius, 8)}`;
  const width = textWidth([text, reward, note].filter(Boolean).join(" "), FONT.text, 600);
  return { spot, text, reward, note, width: Math.max(PILL_HEIGHT, roundUp(width + 16, 4)), height: PILL_HEIGHT };
}

function oddsTag({ mass, rewards }: DrawnAction["successors"][number], spot: Spot): Tag | undefined {
  const [text, reward] = [shorten(mass, 20), signed(rewards)];
  // Short numbers all get the same room, so that typing one moves nothing.
  const width = Math.max(36, roundUp(textWidth(`${text} ${reward}`.trim(), FONT.text) + 6));
  return text || reward ? { spot, text, reward, note: "", width, height: LINE + 1 } : undefined;
}

export function sceneOf({ states }: DrawnModel, hasValues: boolean): Scene {
  const positions = new Map(states.map(({ name }, at) => [name, at]));
  const [others, arrows]: [Scene["others"], Arrow[]] = [[], []];
  const add = (box: Tag | "start"): number => states.length + others.push(box) - 1;
  for (const [state, { isInitial, actions }] of states.entries()) {
    if (isInitial) arrows.push({ from: add("start"), to: state, isStem: true });
    for (const [position, action] of actions.entries()) {
      const spot = { state, action: position };
      const targets = action.successors.map((successor) => positions.get(successor.state) ?? state);
      const [only = state] = targets;
      if (targets.length === 1 && only !== state) {
        const rewards = [...action.rewards, ...(action.successors[0]?.rewards ?? [])];
        const label = actionTag({ ...action, rewards }, spot);
        arrows.push({ from: state, to: only, isStem: false, spot: { ...spot, successor: 0 }, label });
        continue;
      }
      const from = add(actionTag(action, spot));
      arrows.push({ from: state, to: from, isStem: true, spot });
      for (const [successor, entry] of action.successors.entries()) {
        const own = { ...spot, successor };
        arrows.push({ from, to: targets[successor] ?? state, isStem: false, spot: own, label: oddsTag(entry, own) });
      }
    }
  }
  return { states: states.map(({ name }) => stateSize(shorten(name, 22), hasValues ? 2 : 0)), others, arrows };
}

export function sketchOf({ states, others, arrows }: Scene): Sketch {
  const sizeOf = ({ width, height }: Size): Size => ({ width, height });
  return {
    boxes: [...states, ...others.map((box) => (box === "start" ? START : box))].map(sizeOf),
    links: arrows.map(({ from, to, isStem, label }) => ({ from, to, isStem, label: label && sizeOf(label) })),
    aspect: innerWidth < 600 ? 1 : 1.6,
    isLayered: false,
  };
}

/** For a first layout. With all their actions and odds, many states would be laid out too far apart to be drawn on. */
export function firstSketchOf(model: DrawnModel, hasValues: boolean): Sketch {
  const sketch = sketchOf(sceneOf(model, hasValues));
  if (model.states.length <= FEW_STATES) return sketch;
  const positions = new Map(model.states.map(({ name }, at) => [name, at]));
  const links = model.states.flatMap(({ actions }, from) => {
    const targets = actions.flatMap(({ successors }) => successors.map(({ state }) => positions.get(state) ?? from));
    return [...new Set(targets)].filter((to) => to !== from).map((to) => ({ from, to, isStem: false }));
  });
  return { ...sketch, boxes: model.states.map(() => ROOM_OF_A_STATE), links, isLayered: true };
}
