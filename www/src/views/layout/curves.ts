import { type Box, HEAD_HALF_WIDTH, HEAD_LENGTH, type Point, type Route, type Sketch } from "./types";

/** How far two arrows between the same boxes bend apart. */
const BOW = 8;
const MAX_CORNER_RADIUS = 11;

function mix(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

function write({ x, y }: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

/** How far a point lies outside a box with round corners. */
function distanceFrom(box: Box, { x, y }: Point): number {
  const radius = Math.min(MAX_CORNER_RADIUS, box.width / 2, box.height / 2);
  const beyond = (offset: number, length: number): number => Math.max(0, Math.abs(offset) - length / 2 + radius);
  return Math.hypot(beyond(x - box.x, box.width), beyond(y - box.y, box.height)) - radius;
}

/** A parabola, by its start, control point and end. */
type Arc = [Point, Point, Point];

/** With s = t this is a point of the arc, and otherwise the control point of its part from s to t. */
function blossom([start, control, end]: Arc, s: number, t = s): Point {
  return mix(mix(start, control, s), mix(control, end, s), t);
}

/** Where an arc that starts in a box is first this far from it. */
function leaving(arc: Arc, box: Box, distance: number): number {
  let [inside, outside] = [0, 1];
  for (let halving = 0; halving < 12; halving++) {
    const middle = (inside + outside) / 2;
    if (distanceFrom(box, blossom(arc, middle)) < distance) inside = middle;
    else outside = middle;
  }
  return outside;
}

/** An arrow from the border of one box to that of another, through its label. */
export function curve(from: Box, to: Box, label: Box | undefined, isTwoWay: boolean): Route {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy) || 1;
  const bow = isTwoWay ? BOW / length : 0;
  const share = (length + distanceFrom(to, from) - distanceFrom(from, to)) / (2 * length);
  const { x, y } = label ?? { x: from.x + share * dx + bow * dy, y: from.y + share * dy - bow * dx };
  // Both halves run from a box to the turning point, where they are parallel to the straight line.
  const half = (box: Box, sign: number): Arc => {
    const reach = (sign * 0.3 * Math.hypot(box.x - x, box.y - y)) / length;
    return [box, { x: x + reach * dx, y: y + reach * dy }, { x, y }];
  };
  const [first, second] = [half(from, -1), half(to, 1)];
  const start = leaving(first, from, 0);
  const end = leaving(second, to, HEAD_LENGTH);
  const [neck, tip] = [blossom(second, end), blossom(second, leaving(second, to, 0))];
  const spread = HEAD_HALF_WIDTH / (Math.hypot(tip.x - neck.x, tip.y - neck.y) || 1);
  const barbs = [-spread, spread].map((side) => ({
    x: neck.x + side * (tip.y - neck.y),
    y: neck.y - side * (tip.x - neck.x),
  }));
  const [a, b, c, d] = [blossom(first, start), blossom(first, start, 1), { x, y }, blossom(second, end, 1)].map(write);
  return {
    path: `M${a}Q${b} ${c}Q${d} ${write(neck)}`,
    head: `M${[tip, ...barbs].map(write).join("L")}Z`,
    end: mix(neck, tip, 0.5),
    label: label && { x, y, width: label.width, height: label.height },
  };
}

/** The arrows of a sketch whose boxes and labels have their places. */
export function routesOf({ links }: Sketch, boxes: Box[], labels: (Box | undefined)[]): Route[] {
  const straight = new Set(links.flatMap(({ from, to, label }) => (label ? [] : `${from} ${to}`)));
  return links.map(({ from, to }, at) =>
    curve(boxes[from] as Box, boxes[to] as Box, labels[at], straight.has(`${to} ${from}`)),
  );
}
