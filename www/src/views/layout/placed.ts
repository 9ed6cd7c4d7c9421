// A picture whose states stand where the user has put them. Only actions and labels look for a place, each among a few
// near its own state, so a change in one corner moves nothing in another.
import { routesOf } from "./curves";
import { Drawing, type Group, type Part } from "./drawing";
import { type Box, type Layout, MARGIN, type Point, type Sketch } from "./types";

const DIRECTIONS = 12;
/** From a state's border to that of its action. */
const GAPS = [32, 66];
/** How far along its arrow a label may stand, and how far aside. Each list begins with the best. */
const ALONG = [0.5, 0.38, 0.62];
const ASIDE = [0, 20, -20, 44, -44, 76, -76];
/** What lies farther than this from a part and its links cannot be in their way. */
const REACH = 110;
/** To keep up with a hand, a larger picture gets one round of search and not two, and only where it has changed. */
const MAX_THOROUGH_LINKS = 80;
/** The least room that a state claims, and the distances at which new ones are tried. */
const CLAIM = { x: 150, y: 105 };
const PITCH = { x: 210, y: 140 };

export interface PlacedLayout extends Layout {
  /** The top left corner of the room that it takes. */
  origin: Point;
}

/** The free place that is nearest to a point, by preference to its right and within `room`. */
export function freePlace(taken: Point[], near: Point, room?: Box): Point {
  const isFree = ({ x, y }: Point): boolean =>
    taken.every((other) => Math.abs(other.x - x) >= CLAIM.x || Math.abs(other.y - y) >= CLAIM.y);
  const beyond = (offset: number, length: number): number => Math.max(0, Math.abs(offset) - length / 2);
  const outside = ({ x, y }: Point): number =>
    room ? beyond(x - room.x, room.width) + beyond(y - room.y, room.height) : 0;
  const cost = (place: Point): number => {
    const [across, down] = [(place.x - near.x) / PITCH.x, (place.y - near.y) / PITCH.y];
    return Math.hypot(across - 0.2, down - 0.1) + outside(place) / 20;
  };
  for (let reach = 3; ; reach *= 2) {
    const steps = Array.from({ length: 2 * reach + 1 }, (_, at) => at - reach);
    const places = steps.flatMap((i) => steps.map((j) => ({ x: near.x + i * PITCH.x, y: near.y + j * PITCH.y })));
    const [best] = places.filter(isFree).sort((a, b) => cost(a) - cost(b));
    if (best) return best;
  }
}

function extent(boxes: Box[], margin: number): { left: number; top: number; right: number; bottom: number } {
  return {
    left: Math.min(...boxes.map(({ x, width }) => x - width / 2)) - margin,
    top: Math.min(...boxes.map(({ y, height }) => y - height / 2)) - margin,
    right: Math.max(...boxes.map(({ x, width }) => x + width / 2)) + margin,
    bottom: Math.max(...boxes.map(({ y, height }) => y + height / 2)) + margin,
  };
}

/** Without what is too far off to count. */
function nearby(group: Group): Group {
  const ends = group.pieces.flatMap(({ from, to }) => [from, to]);
  const { left, top, right, bottom } = extent(ends, REACH);
  const meets = (a: Point, b: Point): boolean =>
    (a.x > left || b.x > left) &&
    (a.x < right || b.x < right) &&
    (a.y > top || b.y > top) &&
    (a.y < bottom || b.y < bottom);
  return {
    ...group,
    otherParts: group.otherParts.filter((part) => meets(part, part)),
    otherPieces: group.otherPieces.filter(({ from, to }) => meets(from, to)),
  };
}

/** Gives a part the cheapest of some settings. An earlier one wins a near tie. */
function choose(
  drawing: Drawing,
  whole: Group,
  part: Part,
  settings: Partial<Part>[],
  reluctance: number,
): Partial<Part> {
  const group = nearby(whole);
  let best = { setting: settings[0], cost: Infinity };
  for (const [rank, setting] of settings.entries()) {
    Object.assign(part, setting);
    drawing.settle(group);
    const cost = rank * reluctance + drawing.cost(group, best.cost - rank * reluctance);
    if (cost < best.cost) best = { setting, cost };
  }
  Object.assign(part, best.setting);
  drawing.settle(group);
  return best.setting ?? {};
}

/** A box or a label that looks for a place. */
interface Loose {
  part: Part;
  settings: Partial<Part>[];
  key: string;
}

/** What the parts of the last large picture chose, each by the boxes that it was chosen for. */
let lastChoices = new Map<string, Partial<Part>>();

function keyOf(boxes: Box[]): string {
  return boxes.map(({ x, y, width, height }) => `${Math.round(x)} ${Math.round(y)} ${width} ${height}`).join();
}

/** Places around a state, the first of them towards the middle of `others`, or else to the left. */
function around(state: Box, box: Box, others: Point[], gaps: number[]): Point[] {
  const pull = (axis: "x" | "y"): number => others.reduce((sum, other) => sum + other[axis] - state[axis], 0);
  const ahead = pull("x") || pull("y") ? Math.atan2(pull("y"), pull("x")) : Math.PI;
  return Array.from({ length: DIRECTIONS }, (_, turn) => {
    const angle = ahead + (Math.ceil(turn / 2) * (turn % 2 ? 1 : -1) * 2 * Math.PI) / DIRECTIONS;
    const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
    const touching = Math.min((state.width + box.width) / Math.abs(dx), (state.height + box.height) / Math.abs(dy)) / 2;
    return gaps.map((gap) => ({ x: state.x + dx * (touching + gap), y: state.y + dy * (touching + gap) }));
  }).flat();
}

/**
 * `places` are those of the first boxes. Each later box has its first link to an earlier one, and stays near that.
 * `isAtCorner` moves the whole picture to begin at (0, 0), as other layouts do.
 */
export function placedLayout(sketch: Sketch, places: Point[], { isAtCorner = false } = {}): PlacedLayout {
  const isLarge = sketch.links.length > MAX_THOROUGH_LINKS;
  const [known, choices] = [isLarge ? lastChoices : undefined, new Map<string, Partial<Part>>()];
  const skeleton = new Drawing(sketch, undefined, "skeleton");
  for (const [at, { x, y }] of places.entries()) Object.assign(skeleton.box(at), { x, y });
  const states = skeleton.boxes.slice(0, places.length);
  const moved = states.filter((state) => !known?.has(keyOf([state])));
  for (const state of states) choices.set(keyOf([state]), {});

  /** Gives parts their last choices, and searches anew for those that have none, or that a state has come near to. */
  function place(drawing: Drawing, parts: Loose[], reluctance: number): void {
    const open = parts.filter(({ part, key, settings }) => {
      const last = known?.get(key);
      choices.set(key, last ?? {});
      Object.assign(part, last ?? settings[0]);
      drawing.settle({ labels: [part] });
      return !last || moved.some(({ x, y }) => Math.hypot(x - part.x, y - part.y) < REACH);
    });
    for (const { part, key, settings } of isLarge ? open : [...open, ...open]) {
      const group = part.link ? drawing.group([], part) : drawing.group([part]);
      choices.set(key, choose(drawing, group, part, settings, reluctance));
    }
  }

  const neighbours = sketch.boxes.map((): Part[] => []);
  for (const { from, to } of sketch.links) {
    neighbours[from]?.push(skeleton.box(to));
    neighbours[to]?.push(skeleton.box(from));
  }
  const loose = skeleton.boxes.flatMap((box, at) => {
    const [state, ...others] = neighbours[at] ?? [];
    if (!state || at < places.length) return [];
    const settings = around(state, box, others, others.length > 0 ? GAPS : GAPS.slice(0, 1));
    // Two actions may be alike in all but their order.
    const rank = neighbours[skeleton.boxes.indexOf(state)]?.indexOf(box);
    return {
      part: box,
      settings,
      key: `${rank} ${box.width} ${keyOf([state, ...others.filter((it) => states.includes(it))])}`,
    };
  });
  place(skeleton, loose, 0.012);

  const drawing = new Drawing(sketch, undefined, "full");
  for (const [at, { x, y }] of skeleton.boxes.entries()) Object.assign(drawing.box(at), { x, y });
  const labels = drawing.labels.filter((label) => label !== undefined);
  const settings = ASIDE.flatMap((aside) => ALONG.map((along) => ({ along, aside })));
  const seen = new Map<string, number>();
  const tags = labels.map((part) => {
    const ends = keyOf(part.link ? [part.link.from, part.link.to] : []);
    seen.set(ends, (seen.get(ends) ?? 0) + 1);
    return { part, settings, key: `label ${seen.get(ends)} ${part.width} ${ends}` };
  });
  place(drawing, tags, 0.001);
  if (isLarge) lastChoices = choices;

  const nowhere = { x: 0, y: 0, width: 0, height: 0 };
  const { left, top, right, bottom } = extent(places.length > 0 ? [...drawing.boxes, ...labels] : [nowhere], MARGIN);
  if (isAtCorner)
    for (const part of [...drawing.boxes, ...labels]) Object.assign(part, { x: part.x - left, y: part.y - top });
  return {
    origin: isAtCorner ? { x: 0, y: 0 } : { x: left, y: top },
    width: right - left,
    height: bottom - top,
    boxes: drawing.boxes.map(({ x, y, width, height }) => ({ x, y, width, height })),
    routes: routesOf(sketch, drawing.boxes, drawing.labels),
  };
}
