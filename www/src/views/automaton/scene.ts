import type { AutomatonEdge, AutomatonNode, AutomatonShape } from "rmdp";
import { textWidth } from "../../ui/theme";
import { shorten } from "../common/text";
import type { Size, Sketch, SketchLink } from "../layout/types";

// What an automaton's picture is made of, and how large each part is.

export const LINE_HEIGHT = 15;
export const BADGE_RADIUS = 8;
const MOST_LINES = 2;
const MOST_LETTERS = 30;

export interface SceneNode extends AutomatonNode {
  lines: string[];
}

export interface SceneEdge extends AutomatonEdge {
  text: string;
  /** Positions in the sketch. A loop goes out to its label, which is a box, and comes back. */
  links: number[];
  labelBox?: number;
}

/** The sketch has the start first, then the nodes in their order. */
export interface Scene {
  nodes: SceneNode[];
  edges: SceneEdge[];
  /** The links from the start. */
  starts: number[];
  sketch: Omit<Sketch, "aspect">;
}

function nodeSize({ name, lines }: SceneNode): Size {
  const width = Math.max(textWidth(name, 14, 600), ...lines.map((line) => textWidth(line, 12.5)));
  return { width: Math.ceil(Math.max(40, width + 20)), height: 30 + LINE_HEIGHT * lines.length };
}

export function sceneOf(shape: AutomatonShape): Scene {
  const nodes = shape.nodes.map((node) => ({
    ...node,
    lines: node.caption.slice(0, MOST_LINES).map((line) => shorten(line, MOST_LETTERS)),
  }));
  const boxes = [{ width: 6, height: 6 }, ...nodes.map(nodeSize)];
  const links: SketchLink[] = [];
  const link = (added: SketchLink): number => links.push(added) - 1;
  const starts = nodes.flatMap(({ isInitial }, at) => (isInitial ? link({ from: 0, to: at + 1, isStem: true }) : []));
  const edges = shape.edges.map((edge): SceneEdge => {
    const [from, to, text] = [edge.from + 1, edge.to + 1, shorten(edge.guard, MOST_LETTERS)];
    const badge = edge.priority === undefined ? 0 : 2 * BADGE_RADIUS + 2;
    const label = { width: Math.ceil(textWidth(text, 12.5)) + 8 + badge, height: 2 * BADGE_RADIUS + 2 };
    if (from !== to) return { ...edge, text, links: [link({ from, to, isStem: false, label })] };
    const labelBox = boxes.push(label) - 1;
    const loop = [link({ from, to: labelBox, isStem: true }), link({ from: labelBox, to, isStem: true })];
    return { ...edge, text, links: loop, labelBox };
  });
  return { nodes, edges, starts, sketch: { boxes, links, isLayered: false } };
}

/** All about a node, and its edges. */
export function describeNode({ nodes, edges }: Scene, node: number): string {
  const { name, meaning, isInitial, isReached } = nodes[node] as SceneNode;
  const onward = edges
    .filter(({ from }) => from === node)
    .map(({ guard, to, priority }) => {
      return `on ${guard} to ${nodes[to]?.name}${priority === undefined ? "" : ` with priority ${priority}`}`;
    });
  const remarks = [isInitial && "initial", !isReached && "never reached in this model"];
  return [name, meaning, ...remarks, ...onward].filter(Boolean).join(", ");
}
