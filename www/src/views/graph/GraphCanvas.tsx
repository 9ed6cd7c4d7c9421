import type { ComponentChildren, JSX, SVGAttributes } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import type { GraphShape, GraphState } from "rmdp";
import { selectedState } from "../../state/run";
import { selectState } from "../../state/selection";
import { moveInRow } from "../../ui/keys";
import { textScale } from "../../ui/theme";
import { type Size, useSize } from "../../ui/useSize";
import { usePanZoom } from "../common/usePanZoom";
import { ZoomButtons } from "../common/ZoomButtons";
import type { Box } from "../layout/types";
import { type Clicks, Diagram, type Picture } from "./Diagram";
import { type Findings, NO_FINDINGS } from "./marks";
import { Outline } from "./Outline";
import { usePicture } from "./usePicture";

/** Below the first scale the numbers cannot be read. */
const COMFORTABLE_SCALES = [0.8, 1.25] as const;
/** On a phone a cropped graph is worse than a small one, which two fingers enlarge. */
const PHONE = { width: 480, leastScale: 0.35 };

interface CanvasProps extends Clicks {
  label: string;
  findings: Findings;
}

function boxOf({ scene, layout }: Picture, id: number): Box | undefined {
  return layout.boxes[scene.boxes.findIndex((figure) => figure.kind === "state" && figure.state.id === id)];
}

function Stage({
  picture,
  viewport,
  label,
  findings,
  ...clicks
}: CanvasProps & { picture: Picture; viewport: Size }): JSX.Element {
  const prefix = useId();
  const { states, isWhole } = picture.scene.shape;
  const selected = selectedState.value;
  const [pointedAt, setPointedAt] = useState<number>();
  const cursor = states.find(({ id }) => id === pointedAt) ?? states.find(({ id }) => id === selected);
  const [firstFocus, setFirstFocus] = useState({ layout: picture.layout, id: selected });
  if (firstFocus.layout !== picture.layout) setFirstFocus({ layout: picture.layout, id: selected });

  const panZoom = usePanZoom({
    content: picture.layout,
    viewport,
    subject: picture.layout,
    comfortable: [
      innerWidth < PHONE.width ? PHONE.leastScale : COMFORTABLE_SCALES[0],
      COMFORTABLE_SCALES[1] * textScale(),
    ],
    focus: boxOf(picture, firstFocus.id),
    maxScale: 4,
  });
  const { x, y, scale } = panZoom.view;

  useEffect(() => setPointedAt(undefined), [selected]);
  useEffect(() => {
    const box = cursor && boxOf(picture, cursor.id);
    if (box) panZoom.reveal(box, (Math.max(box.width, box.height) / 2) * scale);
  }, [cursor?.id]);

  // Left and right are left to Back and Step.
  function onKeyDown(event: KeyboardEvent): void {
    if (panZoom.handleKey(event)) return;
    const at = cursor ? states.indexOf(cursor) : -1;
    const next =
      event.key.startsWith("Arrow") && states[moveInRow(event.key, ["ArrowUp", "ArrowDown"], at, states.length) ?? -1];
    // Selecting redraws a neighbourhood, so there it waits for Enter.
    if (next) (isWhole ? selectState : setPointedAt)(next.id);
    else if (event.key === "Enter" && cursor) selectState(cursor.id);
    else return;
    event.preventDefault();
  }

  const stateAttributes = (state: GraphState): SVGAttributes<SVGGElement> => ({
    id: `${prefix}-${state.id}`,
    class: state === cursor ? "state has-cursor" : "state",
    role: "option",
    "aria-selected": state.id === selected,
    onClick: () => selectState(state.id),
  });

  return (
    <>
      <div
        class={panZoom.isWhollyVisible ? "stage" : "stage can-pan"}
        role="listbox"
        tabIndex={0}
        aria-label={label}
        aria-description="Up and down move between states, and Enter selects. Plus and minus zoom, 0 fits, and Shift with an arrow pans."
        aria-activedescendant={cursor && `${prefix}-${cursor.id}`}
        onKeyDown={onKeyDown}
        {...panZoom.handlers}
      >
        <svg role="none" width={viewport.width} height={viewport.height}>
          <g transform={`translate(${x} ${y}) scale(${scale})`}>
            <Diagram picture={picture} findings={findings} stateAttributes={stateAttributes} {...clicks} />
          </g>
        </svg>
      </div>
      <ZoomButtons panZoom={panZoom} />
    </>
  );
}

/** A graph that pans and zooms, and whose states can be selected. */
export function GraphCanvas({
  shape,
  findings,
  children,
  ...props
}: CanvasProps & { shape: GraphShape; children?: ComponentChildren }): JSX.Element {
  const [viewport, ref] = useSize();
  const { found: picture, refusal: failure } = usePicture(shape, viewport);
  // The last picture stays until the next is laid out, but must not wear the numbers of another model's states.
  const names = new Map(shape.states.map(({ id, name }) => [id, name]));
  const isSameModel = picture?.scene.shape.states.every(({ id, name }) => (names.get(id) ?? name) === name);
  const { width = 1, height = 0 } = picture?.layout ?? {};
  const style = { "--whole-height": `${Math.round(height * Math.min(viewport.width / width, 1))}px` };
  return (
    <div ref={ref} class="viewport beside-zoom" style={style} aria-busy={!failure && picture?.scene.shape !== shape}>
      {picture && (
        <Stage picture={picture} viewport={viewport} findings={isSameModel ? findings : NO_FINDINGS} {...props} />
      )}
      {!picture && <Outline />}
      {children}
      {failure && <p class="placeholder">{failure}</p>}
    </div>
  );
}
