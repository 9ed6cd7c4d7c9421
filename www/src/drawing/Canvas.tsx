import type { JSX } from "preact";
import { useEffect, useId, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { UndoButtons } from "../controls/UndoButtons";
import { Icon } from "../ui/Icon";
import { clamp } from "../ui/numbers";
import { textScale } from "../ui/theme";
import type { Size } from "../ui/useSize";
import { usePanZoom } from "../views/common/usePanZoom";
import { ZoomButtons } from "../views/common/ZoomButtons";
import { curve } from "../views/layout/curves";
import { freePlace, placedLayout } from "../views/layout/placed";
import type { Box, Layout, Point } from "../views/layout/types";
import { handleKey, typeAhead } from "./keys";
import { NameField } from "./NameField";
import type { Pad } from "./Pad";
import { type Found, Shapes } from "./Shapes";
import { type Scene, sceneOf, sketchOf } from "./scene";
import { keyOf, partsAt, type Spot } from "./spot";
import { snapped, usePointer } from "./usePointer";

const KEYS =
  "N adds a state. The arrow keys select, and with Shift they move a state. A draws an arrow, Enter renames, S marks the start, T marks a target, and Delete deletes. Tab leads to the fields of what is selected.";
/** The distance between the dots of the paper. */
const DOTS = 20;
const TOOLS_HEIGHT = 56;

interface CanvasProps {
  pad: Pad;
  found?: Found;
  viewport: Size;
  typeOdds: (spot: Spot) => void;
}

/** Where a state or an action is drawn. */
function boxOf(scene: Scene, layout: Layout, { state, action }: Spot): Box | undefined {
  if (action === undefined) return layout.boxes[state];
  const isOwn = (tag?: Scene["others"][number]): boolean =>
    tag !== "start" && tag !== undefined && keyOf(tag.spot) === keyOf({ state, action });
  const hub = scene.others.findIndex(isOwn);
  if (hub >= 0) return layout.boxes[scene.states.length + hub];
  return layout.routes[scene.arrows.findIndex(({ label }) => isOwn(label))]?.label;
}

/** The arrow that is being drawn. Where it ends in no state, it shows the one that it would make. */
function Preview({ from, to, at }: { from: Box; to?: Box; at?: Point }): JSX.Element | null {
  const end = to ?? (at && { ...at, width: 56, height: 36 });
  if (!end) return null;
  const turn = from === to ? { x: from.x, y: from.y - from.height / 2 - 36, width: 0, height: 0 } : undefined;
  const { path, head } = curve(
    turn ? { ...from, x: from.x - 14 } : from,
    turn ? { ...end, x: end.x + 14 } : end,
    turn,
    false,
  );
  return (
    <g class="preview">
      {!to && <rect x={end.x - 28} y={end.y - 18} width={56} height={36} rx={9} />}
      <path class="line" d={path} />
      <path class="head" d={head} />
    </g>
  );
}

/** The paper that is drawn on, with its tools. */
export function Canvas({ pad, found, viewport, typeOdds }: CanvasProps): JSX.Element {
  const [prefix, paper] = [useId(), useRef<HTMLDivElement>(null)];
  const [model, selected, aim, target] = [pad.model.value, pad.selected.value, pad.aim.value, pad.target.value];
  const scene = useMemo(() => sceneOf(model, pad.keeper.isSolved), [model]);
  const sketch = useMemo(() => sketchOf(scene), [scene]);
  const shape = useMemo(() => JSON.stringify([sketch, pad.positions.value]), [sketch, pad.positions.value]);
  const atRest = useMemo(() => placedLayout(sketch, pad.positions.value), [shape]);

  // Reading it makes the browser work out all styles.
  const largest = useMemo(() => (viewport.width < 480 ? 0.8 : 1) * textScale(), [viewport.width]);
  const panZoom = usePanZoom({
    content: atRest,
    origin: atRest.origin,
    viewport,
    subject: viewport.width,
    comfortable: [0.5, largest],
    focus: atRest.boxes[0],
    maxScale: 3,
  });
  const { x, y, scale } = panZoom.view;
  const pointer = usePointer(pad, panZoom, atRest.boxes.slice(0, scene.states.length), typeOdds);
  const { drag } = pointer;
  const moved = drag?.of === "state" ? drag : undefined;
  const layout = useMemo(
    () => (moved ? placedLayout(sketch, pad.positions.value.with(moved.state, moved.at)) : atRest),
    [atRest, moved?.state, moved?.at.x, moved?.at.y],
  );

  const arrow = drag?.of === "arrow" ? drag : aim && { ...aim, at: undefined };
  const aimedAt = arrow?.to;
  const shapes = useMemo(
    () => <Shapes {...{ model, scene, layout, found, target, selected, aimedAt, prefix }} />,
    [scene, layout, found, target, selected, aimedAt],
  );

  const named = pad.naming.value.find((spot) => partsAt(model, spot));
  const cursor = named ?? (aim?.to === undefined ? selected : { state: aim.to });
  const [cursorBox, arrowStart] = [cursor, arrow?.from].map((spot) => spot && boxOf(scene, layout, spot));
  useLayoutEffect(() => {
    if (!cursorBox || drag) return;
    panZoom.reveal(cursorBox, (cursorBox.height / 2) * scale);
    // An action finds its own place, which may be under the tools.
    if (cursor?.action !== undefined) panZoom.reveal({ x: cursorBox.x, y: cursorBox.y - TOOLS_HEIGHT / scale }, 0);
  }, [cursor && keyOf(cursor), cursorBox?.x, cursorBox?.y]);

  // Blank paper has just been asked for, so the keys go to it, unless they are on their way through the tabs or a text.
  useEffect(() => {
    const isFree = document.activeElement?.matches("body, header button") && window.top === window;
    if (model.states.length === 0 && isFree) paper.current?.focus({ preventScroll: true });
  }, []);

  function placeInSight(): Point {
    const [width, height] = [viewport.width / scale, viewport.height / scale];
    const room = { x: width / 2 - x / scale, y: height / 2 - y / scale, width: width - 130, height: height - 90 };
    const first = { x: room.x - room.width / 2 + 30, y: room.y - room.height / 5 };
    const near = pad.positions.peek()[selected?.state ?? -1] ?? (model.states.length > 0 ? room : first);
    return snapped(freePlace(pad.positions.peek(), near, room));
  }

  const toPaper = (): void => paper.current?.focus({ preventScroll: true });

  function addState(): void {
    toPaper();
    void pad.act(undefined, "addState", { at: placeInSight() });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Escape") pointer.cancel();
    if (typeAhead(pad, event)) return;
    if (aim) pointer.cancel();
    if (!handleKey(pad, event, { freePlace: placeInSight, typeOdds })) panZoom.handleKey(event);
  }

  return (
    <>
      <div class="drawing-tools row">
        <button type="button" title="Add a state (N, or a double click)" onClick={addState}>
          <Icon name="plus" />
          Add state
        </button>
        <UndoButtons history={pad.keeper.history} />
        <ZoomButtons panZoom={panZoom} />
      </div>
      <div
        ref={paper}
        class={arrow ? "paper is-aiming" : "paper"}
        style={{ backgroundSize: `${DOTS * scale}px ${DOTS * scale}px`, backgroundPosition: `${x}px ${y}px` }}
        role="listbox"
        tabIndex={0}
        aria-label="Drawing"
        aria-description={KEYS}
        aria-activedescendant={cursor && prefix + keyOf({ ...cursor, successor: undefined })}
        onKeyDown={onKeyDown}
        {...pointer.handlers}
      >
        <svg role="none" width={viewport.width} height={viewport.height}>
          <g transform={`translate(${x} ${y}) scale(${scale})`}>
            {shapes}
            {arrowStart && <Preview from={arrowStart} to={layout.boxes[aimedAt ?? -1]} at={arrow?.at} />}
          </g>
        </svg>
      </div>
      {model.states.length === 0 && <p class="invitation">Double-click or double-tap to add a state</p>}
      {named && cursorBox && (
        <NameField
          key={keyOf(named)}
          pad={pad}
          spot={named}
          at={{ x: clamp(cursorBox.x * scale + x, 50, viewport.width - 50), y: cursorBox.y * scale + y }}
          onDone={toPaper}
        />
      )}
    </>
  );
}
