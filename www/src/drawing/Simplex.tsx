import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { DrawnAction, Handle } from "rmdp";
import { useTask } from "../state/useTask";
import { shorten } from "../views/common/text";
import type { Point } from "../views/layout/types";
import { request } from "../worker/client";
import type { Pad } from "./Pad";
import type { Spot } from "./spot";
import "./simplex.css";

const WIDTH = 230;
const [LEFT, RIGHT, TOP] = [30, WIDTH - 30, 20];
const SIDE = RIGHT - LEFT;
const BASE = TOP + (SIDE * Math.sqrt(3)) / 2;
/** How near to a handle a press grips it. */
const GRIP = 22;

interface Geometry {
  height: number;
  corners: Point[];
  /** The distribution at a point, which may lie outside. */
  at(point: Point): number[];
}

const LINE: Geometry = {
  height: 48,
  corners: [LEFT, RIGHT].map((x) => ({ x, y: 16 })),
  at: ({ x }) => [(RIGHT - x) / SIDE, (x - LEFT) / SIDE],
};

const TRIANGLE: Geometry = {
  height: BASE + 26,
  corners: [{ x: WIDTH / 2, y: TOP }, ...[LEFT, RIGHT].map((x) => ({ x, y: BASE }))],
  at({ x, y }) {
    const [top, lean] = [(BASE - y) / (BASE - TOP), (x - WIDTH / 2) / SIDE];
    return [top, (1 - top) / 2 - lean, (1 - top) / 2 + lean];
  },
};

function path(points: Point[]): string {
  return `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}Z`;
}

function kindOf(handle: Handle): string {
  return typeof handle === "string" ? handle : (Object.keys(handle)[0] ?? "");
}

function pointOf({ currentTarget, clientX, clientY }: PointerEvent): Point {
  const { left, top, width } = (currentTarget as Element).getBoundingClientRect();
  return { x: ((clientX - left) * WIDTH) / width, y: ((clientY - top) * WIDTH) / width };
}

/** The set of an action with two or three successors, to be dragged by its centre, its radius, a corner or a side. */
export function Simplex({ pad, spot, action }: { pad: Pad; spot: Spot; action: DrawnAction }): JSX.Element | null {
  const ask = (signal: AbortSignal) =>
    request("drawnSet", { text: pad.keeper.text.peek(), action: pad.partAt(spot) }, { signal });
  const { found: set, isBusy } = useTask(ask, [action]);
  const grip = useRef<{ handle: Handle; offset: Point; drag: object }>(undefined);
  const [held, hold] = useState<{ key: string; at: Point }>();
  if (set?.outline[0]?.length !== action.successors.length) return null;

  const { height, corners, at: distributionAt } = action.successors.length === 2 ? LINE : TRIANGLE;
  const along = (distribution: number[], axis: "x" | "y"): number =>
    corners.reduce((sum, corner, at) => sum + corner[axis] * (distribution[at] ?? 0), 0);
  const project = (distribution: number[]): Point => ({ x: along(distribution, "x"), y: along(distribution, "y") });
  const handles = set.handles.map(([handle, at]) => ({ handle, key: JSON.stringify(handle), ...project(at) }));

  function onPointerDown(event: PointerEvent): void {
    const { x, y } = pointOf(event);
    const distance = (handle: Point): number => Math.hypot(handle.x - x, handle.y - y);
    const [nearest] = handles.filter((handle) => distance(handle) <= GRIP).sort((a, b) => distance(a) - distance(b));
    if (!nearest || event.button !== 0) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    grip.current = { handle: nearest.handle, offset: { x: nearest.x - x, y: nearest.y - y }, drag: {} };
  }

  function onPointerMove(event: PointerEvent): void {
    if (!grip.current) return;
    const [{ handle, offset, drag }, { x, y }] = [grip.current, pointOf(event)];
    const to = distributionAt({ x: x + offset.x, y: y + offset.y }).map((share) => Math.max(0, share));
    const total = to.reduce((sum, share) => sum + share);
    hold({ key: JSON.stringify(handle), at: project(to.map((share) => share / total)) });
    void pad.act(spot, { drag: [handle, to] }, { drag });
  }

  function release(): void {
    grip.current = undefined;
    hold(undefined);
  }

  return (
    <>
      <svg
        class={corners.length === 2 ? "simplex-editor on-line" : "simplex-editor"}
        viewBox={`0 0 ${WIDTH} ${height}`}
        role="img"
        aria-busy={isBusy}
        aria-label="The set among all distributions. The fields above hold the same numbers."
        onTouchMove={(event) => event.preventDefault()}
        {...{ onPointerDown, onPointerMove, onPointerUp: release, onPointerCancel: release }}
      >
        <path class="all" d={path(corners)} />
        <path class="members" d={path(set.outline.map(project))} />
        {corners.map(({ x, y }, at) => (
          <text
            key={at}
            x={x + (x - WIDTH / 2) / 4}
            y={y === TOP ? y - 7 : y + 20}
            text-anchor={x === LEFT ? "start" : x === RIGHT ? "end" : "middle"}
          >
            {shorten(action.successors[at]?.state ?? "", 14)}
          </text>
        ))}
        {handles.map(({ handle, key, ...own }) => {
          const { x, y } = held?.key === key ? held.at : own;
          return (
            <circle key={key} class={`handle ${kindOf(handle)}`} cx={x} cy={y} r={handle === "centre" ? 4.5 : 4} />
          );
        })}
      </svg>
      {set.isComputed && (
        <p class="small-print">
          What is computed from a constant cannot be dragged. Change the constant, or type a number in its place.
        </p>
      )}
    </>
  );
}
