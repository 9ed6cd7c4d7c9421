import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { GridShape } from "rmdp";
import { differing, walker } from "../../state/marks";
import { pins } from "../../state/pins";
import { run, selectedState } from "../../state/run";
import { selectState } from "../../state/selection";
import { useReply } from "../../state/useReply";
import { textScale, textWidth } from "../../ui/theme";
import { useSize } from "../../ui/useSize";
import { request } from "../../worker/client";
import { SideSwitch, shownSide } from "../common/SideSwitch";
import { markedBound } from "../common/text";
import { ARROW_KEYS, positionIn, usePanZoom } from "../common/usePanZoom";
import { ZoomButtons } from "../common/ZoomButtons";
import { Brushes, brushesOf, toggleCell } from "./Brushes";
import { colour } from "./colours";
import { GridLegend } from "./GridLegend";
import { axisTicks, paint, windowOf } from "./paint";
import "./grid.css";

const MAX_CELL_PIXELS = 110;
/** How many empty cells an arrow key jumps over. */
const MAX_JUMP = 512;

// A canvas does not follow the theme by itself.
const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const isDark = signal(darkQuery.matches);
darkQuery.addEventListener("change", ({ matches }) => {
  isDark.value = matches;
});

/** A model with two integer variables, as cells coloured by one bound, with the policy's arrows. */
export function GridView({ shape }: { shape: GridShape }): JSX.Element {
  const { columns, rows } = shape;
  const [viewport, viewportRef] = useSize();
  const canvas = useRef<HTMLCanvasElement>(null);
  const panZoom = usePanZoom({
    content: { width: columns.length, height: rows.length },
    viewport,
    subject: `${columns.length} ${rows.length}`,
    comfortable: [0, MAX_CELL_PIXELS * textScale()],
    maxScale: MAX_CELL_PIXELS,
  });
  const { view } = panZoom;

  const { value: bounds } = useReply("gridValues", {
    side: shownSide(),
    state: run.value?.hasAutomaton ? selectedState.value : undefined,
  });
  const { value: detail } = useReply("gridCells", {
    state: selectedState.value,
    window: { ...windowOf(view, viewport), side: shownSide() },
  });
  const values = bounds?.values.length === columns.length * rows.length ? bounds.values : undefined;
  const side = bounds?.side ?? "lower";
  const colouring = useMemo(
    () => values && colour(values, columns.length, side),
    [values, columns.length, isDark.value],
  );
  const selected = detail?.selected;
  const { brushes, brush } = brushesOf(shape, detail?.labels ?? []);
  const marks = { differing: differing.value, walker: walker.value };
  const { value: differingPlaces } = useReply(
    "gridPlaces",
    (detail?.stride ?? 1) > 1 ? [...marks.differing] : [],
    "run",
  );

  useEffect(() => {
    if (canvas.current && colouring && detail)
      paint(canvas.current, {
        shape,
        view,
        viewport,
        side,
        colouring,
        ...detail,
        ...marks,
        differingPlaces,
        pins: new Map(pins.value),
      });
  }, [
    shape,
    view.x,
    view.y,
    view.scale,
    viewport,
    colouring,
    detail,
    marks.differing,
    marks.walker,
    differingPlaces,
    pins.value,
  ]);

  // Keys can come faster than replies, so a reply about an earlier selection must not move the cursor back.
  const cursor = useRef({ column: 0, row: 0 });
  const unanswered = useRef(0);
  useEffect(() => {
    if (!selected) return;
    if (unanswered.current === 0 && selected.state === selectedState.peek()) cursor.current = selected;
    panZoom.reveal({ x: selected.column + 0.5, y: selected.row + 0.5 }, view.scale);
  }, [selected?.state]);

  function hasState(column: number, row: number): boolean {
    const value = column >= 0 && column < columns.length ? values?.[row * columns.length + column] : undefined;
    return value !== undefined && !Number.isNaN(value);
  }

  async function selectCell(column: number, row: number): Promise<void> {
    cursor.current = { column, row };
    unanswered.current++;
    const state = await request("gridState", { column, row }).catch(() => undefined);
    unanswered.current--;
    if (state !== undefined) selectState(state);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const arrow = ARROW_KEYS[event.key];
    if (brush !== undefined && (event.key === "Enter" || event.key === " ")) {
      event.preventDefault();
      return void toggleCell(shape, brush, cursor.current.column, cursor.current.row);
    }
    if (panZoom.handleKey(event) || !arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    for (let jump = 1; jump <= MAX_JUMP; jump++) {
      const [column, row] = [cursor.current.column + jump * arrow.x, cursor.current.row + jump * arrow.y];
      if (hasState(column, row)) return void selectCell(column, row);
    }
  }

  function onClick(event: MouseEvent): void {
    const { x, y } = positionIn(event);
    const [column, row] = [Math.floor((x - view.x) / view.scale), Math.floor((y - view.y) / view.scale)];
    const isInside = column >= 0 && column < columns.length && row >= 0 && row < rows.length;
    if (brush !== undefined && isInside) void toggleCell(shape, brush, column, row);
    else if (hasState(column, row)) void selectCell(column, row);
  }

  // The axes keep to the edge of the cells.
  const [left, bottom] = [Math.max(0, view.x), Math.min(viewport.height, view.y + rows.length * view.scale)];
  const labelWidth = textWidth(String(Math.abs(columns.first) + columns.length), 14 * textScale()) + 12;
  return (
    <>
      <div class="view-bar grid-bar row">
        <p class="grid-readout clipped" aria-live="polite">
          {selected && (
            <>
              <b>{selected.name}</b> <span class="lower">{markedBound(selected.lower, "lower")}</span>{" "}
              <span class="upper">{markedBound(selected.upper, "upper")}</span>{" "}
              <span class="chosen-text">{selected.action}</span>
              {selected.labels.length > 0 && (
                <span class="muted"> ({selected.labels.map((at) => detail?.labels[at]).join(", ")})</span>
              )}
            </>
          )}
        </p>
        <Brushes brushes={brushes} brush={brush} />
        <SideSwitch />
      </div>
      <div class="grid-frame">
        <div ref={viewportRef} class="viewport" aria-busy={!colouring || !detail}>
          <div
            class={panZoom.isWhollyVisible ? "stage" : "stage can-pan"}
            role="application"
            // biome-ignore lint/a11y/noNoninteractiveTabindex: the grid handles its own keys
            tabIndex={0}
            aria-label={`Grid of ${columns.name} and ${rows.name}`}
            aria-description={`The arrow keys move the selection${brush === undefined ? "" : `, and Enter places or removes ${brush}`}. Plus and minus zoom, 0 fits, and Shift with an arrow pans.`}
            data-brush={brush}
            onKeyDown={onKeyDown}
            onClick={onClick}
            {...panZoom.handlers}
          >
            <canvas ref={canvas} />
          </div>
          <svg class="grid-axes" aria-hidden="true">
            <g transform={`translate(0 ${bottom})`} text-anchor="middle">
              {axisTicks(columns, view.x, view.scale, viewport.width, labelWidth).map(({ value, at }) => (
                <text key={value} x={at} y="1.15em">
                  {value}
                </text>
              ))}
              <text class="name" x={viewport.width / 2} y="2.3em">
                {columns.name}
              </text>
            </g>
            <g transform={`translate(${left - 5} 0)`} text-anchor="end">
              {axisTicks(rows, view.y, view.scale, viewport.height, 24 * textScale()).map(({ value, at }) => (
                <text key={value} y={at} dy="0.35em">
                  {value}
                </text>
              ))}
              <text class="name" transform="rotate(-90)" x={-viewport.height / 2} y="-2.4em" text-anchor="middle">
                {rows.name}
              </text>
            </g>
          </svg>
        </div>
        <ZoomButtons panZoom={panZoom} />
      </div>
      {colouring && detail && <GridLegend colouring={colouring} side={side} {...detail} {...marks} />}
    </>
  );
}
