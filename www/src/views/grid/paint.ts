import type { GridAxis, GridCell, GridShape, GridWindow, Side } from "rmdp";
import { token } from "../../ui/theme";
import type { Size } from "../../ui/useSize";
import { agreedValue, shorten, shownBound } from "../common/text";
import { ARROW_KEYS, type View } from "../common/usePanZoom";
import type { Colouring } from "./colours";

/** Arrows are at least this far apart, and a cell of this size has room for its numbers. */
const ARROW_PIXELS = 17;
const TEXT_PIXELS = 46;

/** Everything that one frame shows. The view's scale is the size of a cell. */
export interface GridScene {
  shape: GridShape;
  view: View;
  viewport: Size;
  side: Side;
  colouring: Colouring;
  cells: GridCell[];
  stride: number;
  selected?: GridCell;
  /** In a product, the name of the memory that the cells have. */
  memory?: string;
  /** Where the robust and the nominal policy differ, where a simulated walk stands, and the pinned states' names. */
  differing: ReadonlySet<number>;
  walker: { state: number } | null;
  pins: ReadonlyMap<string, string>;
  /** The column and row of every differing state, which thinned cells would miss. */
  differingPlaces?: [number, number][];
}

/** One for each of the model's first labels. */
export const LABEL_SIGNS = ["■", "○", "◆", "★", "✚", "▰"];

/** The label whose sign a cell wears, unless its role has one. */
export function signedLabel({ role, labels: [first] }: GridCell): number | undefined {
  return role === "plain" && first !== undefined && first < LABEL_SIGNS.length ? first : undefined;
}

/** The cells that are visible, thinned until their arrows have room. */
export function windowOf({ scale, x, y }: View, { width, height }: Size): GridWindow {
  const stride = Math.max(1, Math.ceil(ARROW_PIXELS / scale), Math.ceil(Math.max(width, height) / scale / 60));
  // The same cells are sampled however the view is panned.
  const span = (offset: number, length: number): [number, number] => [
    Math.floor(Math.max(0, -offset / scale) / stride) * stride + Math.floor(stride / 2),
    Math.max(0, Math.ceil((length - offset) / scale)),
  ];
  return { columns: span(x, width), rows: span(y, height), stride };
}

/** Which columns or rows get a number, and where, when a number needs this much room. */
export function axisTicks(
  axis: GridAxis,
  offset: number,
  scale: number,
  length: number,
  room: number,
): { value: number; at: number }[] {
  const every =
    [1, 2, 5, 10, 20, 50, 100, 200, 500].find((step) => step * scale >= room) ??
    10 ** Math.ceil(Math.log10(room / scale));
  return Array.from({ length: axis.length }, (_, index) => ({
    value: axis.first + index * axis.step,
    at: offset + (index + 0.5) * scale,
  })).filter(({ value, at }) => value % every === 0 && at >= 0 && at <= length);
}

function hatch(context: CanvasRenderingContext2D, { width, height }: Size): void {
  context.beginPath();
  for (let x = -height; x < width; x += 7) {
    context.moveTo(x, height);
    context.lineTo(x + height, 0);
  }
  context.strokeStyle = token("--border-strong");
  context.stroke();
}

function arrow(
  context: CanvasRenderingContext2D,
  x: number,
  y: number,
  [dx, dy]: [number, number],
  size: number,
): void {
  const norm = Math.hypot(dx, dy);
  context.beginPath();
  if (norm === 0) context.arc(x, y, size / 10, 0, 2 * Math.PI);
  else {
    const [along, down] = [(dx / norm) * (size / 2), (dy / norm) * (size / 2)];
    context.moveTo(x - along, y - down);
    context.lineTo(x + along, y + down);
    for (const turn of [-1, 1]) {
      context.moveTo(x + 0.3 * along + 0.6 * turn * down, y + 0.3 * down - 0.6 * turn * along);
      context.lineTo(x + along, y + down);
    }
  }
  context.stroke();
}

function glyph(context: CanvasRenderingContext2D, sign: string, x: number, y: number, size: number, ink: string): void {
  context.save();
  Object.assign(context, { font: `${size}px ${token("--font")}`, fillStyle: ink });
  context.fillText(sign, x, y);
  context.restore();
}

function disc(context: CanvasRenderingContext2D, x: number, y: number, radius: number, ink: string): void {
  Object.assign(context, { fillStyle: token(ink), strokeStyle: token("--surface"), lineWidth: 1.5 });
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

/** A formula is about its labels, so they must stand out. */
function post(context: CanvasRenderingContext2D, sign: string, x: number, y: number, scale: number): void {
  const radius = Math.min(8.5, scale * 0.2);
  context.save();
  disc(context, x, y, radius, "--warning-soft");
  context.restore();
  glyph(context, sign, x, y, radius * 1.7, token("--text"));
}

function paintMarks(
  context: CanvasRenderingContext2D,
  { view, cells, stride, selected, differing, differingPlaces = [], walker, pins }: GridScene,
): void {
  const { scale } = view;
  const radius = Math.max(4, Math.min(9, scale * 0.16));
  context.fillStyle = token("--danger");
  const dot = Math.max(1.5, scale * 0.55);
  for (const [column, row] of differingPlaces) {
    context.fillRect(view.x + (column + 0.5) * scale - dot / 2, view.y + (row + 0.5) * scale - dot / 2, dot, dot);
  }
  // The cells may be thinned, but a walk selects the state that it is in.
  for (const { state, name, column, row } of selected ? [...cells, selected] : cells) {
    const [x, y] = [view.x + (column + 0.5) * scale, view.y + (row + 0.5) * scale];
    const badge = (sign: string, ink: string, side: number): void => {
      const at = x + side * Math.max(0, scale / 2 - radius - 1);
      disc(context, at, y, radius, ink);
      glyph(context, sign, at, y + 0.5, radius * 1.6, token("--surface"));
    };
    if (stride === 1 && differing.has(state)) badge("≠", "--danger", 1);
    if (pins.has(name)) badge("⚑", "--accent", -1);
    if (walker?.state === state) disc(context, x, y, Math.max(5, scale * 0.17), "--warning");
  }
}

function paintCells(context: CanvasRenderingContext2D, scene: GridScene): void {
  const { view, cells, stride, side, colouring, memory } = scene;
  const { scale } = view;
  const [text, surface, danger] = [token("--text"), token("--surface"), token("--danger")];
  const hasText = scale >= TEXT_PIXELS;
  const fontSize = Math.min(20, Math.max(11, scale / 5.2));
  Object.assign(context, {
    font: `${fontSize}px ${token("--font")}`,
    textAlign: "center",
    textBaseline: "middle",
    lineCap: "round",
  });
  for (const cell of cells) {
    const [x, y] = [view.x + (cell.column + 0.5) * scale, view.y + (cell.row + 0.5) * scale];
    const ink = colouring.isStrong(cell[side]) ? surface : text;
    const size = hasText ? scale * 0.3 : scale * stride * 0.6;
    Object.assign(context, { fillStyle: ink, strokeStyle: ink, lineWidth: Math.min(2.5, Math.max(1.2, size / 9)) });
    const arrowY = hasText ? y - scale * 0.02 : y;
    if (cell.arrow) arrow(context, x, arrowY, cell.arrow, size);
    const sign = { target: "◎", avoid: "✕", plain: LABEL_SIGNS[signedLabel(cell) ?? -1] }[cell.role];
    if (sign && stride === 1) {
      const signInk = cell.role === "avoid" && ink === text ? danger : ink;
      // Beside an arrow, a sign has only the corner.
      if (cell.arrow && memory) post(context, sign, x - scale * 0.31, y - (hasText ? 0 : scale * 0.29), scale);
      else if (cell.arrow)
        glyph(context, sign, x - scale * 0.36, y - (hasText ? 0 : scale * 0.33), scale * 0.24, signInk);
      else glyph(context, sign, x, arrowY, size * 1.3, signInk);
    }
    if (!hasText) continue;
    context.fillText(agreedValue(cell) ?? shownBound(cell[side], side), x, y + scale * 0.32, scale - 6);
    context.fillText(shorten(cell.action ?? "", 10), x, y - scale * 0.33, scale - 6);
  }
}

function paintSeams(context: CanvasRenderingContext2D, { view: { x, y, scale }, viewport }: GridScene): void {
  context.fillStyle = token("--surface");
  for (let at = x % scale; at <= viewport.width; at += scale)
    context.fillRect(Math.round(at) - 0.5, 0, 1, viewport.height);
  for (let at = y % scale; at <= viewport.height; at += scale)
    context.fillRect(0, Math.round(at) - 0.5, viewport.width, 1);
}

/** A line round the cells from which the task can be kept for ever. A thinned cell stands for its block. */
function paintKept(context: CanvasRenderingContext2D, { view: { x, y, scale }, cells, stride }: GridScene): void {
  const kept = cells.filter(({ isKept }) => isKept);
  const places = new Set(kept.map(({ column, row }) => `${column} ${row}`));
  const half = (stride * scale) / 2 - 1;
  context.beginPath();
  for (const { column, row } of kept) {
    for (const { x: across, y: down } of Object.values(ARROW_KEYS)) {
      if (places.has(`${column + across * stride} ${row + down * stride}`)) continue;
      const middle = { x: x + (column + 0.5) * scale + across * half, y: y + (row + 0.5) * scale + down * half };
      context.moveTo(middle.x - down * half, middle.y - across * half);
      context.lineTo(middle.x + down * half, middle.y + across * half);
    }
  }
  for (const [name, lineWidth] of [
    ["--surface", 6],
    ["--good", 3.5],
  ] as const) {
    Object.assign(context, { strokeStyle: token(name), lineWidth, lineCap: "round" });
    context.stroke();
  }
}

function paintSelection(context: CanvasRenderingContext2D, { x, y, scale }: View, { column, row }: GridCell): void {
  const size = Math.max(scale - 3, 9);
  for (const [name, lineWidth] of [
    ["--surface", 5],
    ["--accent", 3],
  ] as const) {
    Object.assign(context, { strokeStyle: token(name), lineWidth });
    context.strokeRect(x + (column + 0.5) * scale - size / 2, y + (row + 0.5) * scale - size / 2, size, size);
  }
}

export function paint(canvas: HTMLCanvasElement, scene: GridScene): void {
  const { shape, view, viewport, colouring, selected } = scene;
  canvas.width = Math.round(viewport.width * devicePixelRatio);
  canvas.height = Math.round(viewport.height * devicePixelRatio);
  const context = canvas.getContext("2d");
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  const area = [view.x, view.y, shape.columns.length * view.scale, shape.rows.length * view.scale] as const;

  context.save();
  context.beginPath();
  context.rect(...area);
  context.clip();
  if (colouring.hasInfinite) hatch(context, viewport);
  context.imageSmoothingEnabled = false;
  context.drawImage(colouring.image, ...area);
  if (view.scale >= ARROW_PIXELS) paintSeams(context, scene);
  paintCells(context, scene);
  paintMarks(context, scene);
  context.restore();
  paintKept(context, scene);
  if (selected) paintSelection(context, view, selected);
}
