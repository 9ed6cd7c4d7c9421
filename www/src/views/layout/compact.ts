// Layers waste most of a small panel on a graph with loops. A small graph is placed by simulated annealing instead
// (Davidson and Harel, "Drawing Graphs Nicely Using Simulated Annealing", 1996).
import { routesOf } from "./curves";
import { Drawing, type Group } from "./drawing";
import { type Box, type Layout, MARGIN, type Point, type Size, type Sketch } from "./types";

/** The room is this many times the area of what goes in it, and at least the size of a small panel. */
const AIRINESS = 4.8;
const LEAST_AREA = 130_000;
const ATTEMPTS = 12;
const FINALISTS = 3;
/** Moves per group, and the temperatures that they go from and to. */
const ROUGH = { rounds: 200, from: 2.5, to: 0.15 };
const FINE = { rounds: 220, from: 0.4, to: 0.01 };

type Detail = "skeleton" | "full";

/** The same sketch must always give the same picture. */
function seededRandom(): () => number {
  let state = 20_250_225;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** What can move: each box, each state with the small boxes that belong to it, and each label. */
function groupsOf(drawing: Drawing, { links }: Sketch): Group[] {
  const isLargest = (head: Box | undefined, family: Box[]): boolean =>
    family.every(({ height }) => height <= (head?.height ?? 0));
  const families = drawing.boxes.map((box, at) => [
    box,
    ...links.flatMap(({ from, to, isStem }) =>
      isStem && (from === at || to === at) ? drawing.box(from === at ? to : from) : [],
    ),
  ]);
  return [
    ...drawing.boxes.map((box) => drawing.group([box])),
    ...families
      .filter((family) => family.length > 1 && isLargest(family[0], family))
      .map((family) => drawing.group(family)),
    ...drawing.labels.flatMap((label) => (label ? drawing.group([], label) : [])),
  ];
}

function shift(drawing: Drawing, group: Group, dx: number, dy: number): void {
  for (const box of group.boxes) {
    box.x += dx;
    box.y += dy;
  }
  const label = group.boxes.length === 0 && group.labels[0];
  if (label) {
    label.along += dx / 300;
    label.aside += dy / 2;
  }
  drawing.settle(group);
}

function anneal(drawing: Drawing, room: Size, groups: Group[], schedule: typeof ROUGH, random: () => number): void {
  for (let round = 0; round < schedule.rounds; round++) {
    const temperature = schedule.from * (schedule.to / schedule.from) ** (round / schedule.rounds);
    for (const group of groups) {
      // Mostly steps that suit the temperature, and now and then a leap out of a corner.
      const reach = random() < 0.2 ? room.width / 2 : 4 + 110 * Math.sqrt(temperature);
      const dx = (random() - random()) * reach;
      const dy = (random() - random()) * reach;
      const limit = drawing.cost(group, Infinity) - temperature * Math.log(random());
      shift(drawing, group, dx, dy);
      if (drawing.cost(group, limit) > limit) shift(drawing, group, -dx, -dy);
    }
  }
}

/** Moves the drawing to the top left corner. */
function layoutOf(sketch: Sketch, drawing: Drawing): Layout {
  const { parts } = drawing.group(drawing.boxes);
  const left = Math.min(...parts.map(({ x, width }) => x - width / 2)) - MARGIN;
  const top = Math.min(...parts.map(({ y, height }) => y - height / 2)) - MARGIN;
  for (const part of parts) Object.assign(part, { x: part.x - left, y: part.y - top });
  return {
    width: Math.max(...parts.map(({ x, width }) => x + width / 2)) + MARGIN,
    height: Math.max(...parts.map(({ y, height }) => y + height / 2)) + MARGIN,
    boxes: drawing.boxes.map(({ x, y, width, height }) => ({ x, y, width, height })),
    routes: routesOf(sketch, drawing.boxes, drawing.labels),
  };
}

/** `onRough` is given the boxes and links, without labels, long before the search ends. */
export function compactLayout(sketch: Sketch, onRough?: (layout: Layout) => void): Layout {
  const sizes = [...sketch.boxes, ...sketch.links.flatMap(({ label }) => label ?? [])];
  const area = Math.max(LEAST_AREA, AIRINESS * sizes.reduce((sum, size) => sum + size.width * size.height, 0));
  const room = { width: Math.sqrt(area * sketch.aspect), height: Math.sqrt(area / sketch.aspect) };
  const random = seededRandom();

  function placed(detail: Detail, places: Point[]): Drawing {
    const drawing = new Drawing(sketch, room, detail);
    for (const [at, { x, y }] of places.entries()) Object.assign(drawing.box(at), { x, y });
    drawing.settle(drawing.group(drawing.boxes));
    return drawing;
  }
  function search(detail: Detail, places: Point[]): { drawing: Drawing; cost: number } {
    const drawing = placed(detail, places);
    anneal(drawing, room, groupsOf(drawing, sketch), detail === "full" ? FINE : ROUGH, random);
    return { drawing, cost: drawing.cost(drawing.group(drawing.boxes), Infinity) };
  }
  const anywhere = (): Point => ({ x: random() * room.width, y: random() * room.height });
  const skeletons = Array.from({ length: ATTEMPTS }, (_, attempt) => {
    const found = search("skeleton", sketch.boxes.map(anywhere));
    if (attempt === 0) onRough?.(layoutOf(sketch, placed("skeleton", found.drawing.boxes)));
    return found;
  });
  const { drawing } = skeletons
    .sort((a, b) => a.cost - b.cost)
    .slice(0, FINALISTS)
    .map((skeleton) => search("full", skeleton.drawing.boxes))
    .reduce((best, finalist) => (finalist.cost < best.cost ? finalist : best));
  return layoutOf(sketch, drawing);
}
