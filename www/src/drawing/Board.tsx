import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { WithCode } from "../ui/ProblemText";
import { useSize } from "../ui/useSize";
import { Canvas } from "./Canvas";
import { Inspector } from "./Inspector";
import type { Pad } from "./Pad";
import type { Found } from "./Shapes";
import { nameOf, partsAt, type Spot } from "./spot";
import "./drawing.css";

interface BoardProps {
  pad: Pad;
  found?: Found;
  /** The way on, for a model that cannot be drawn on. */
  children?: ComponentChildren;
}

/** What can be done next. */
function hintOf(pad: Pad): string {
  const [model, spot, aim] = [pad.model.value, pad.selected.value, pad.aim.value];
  if (aim) {
    const to = aim.to === undefined ? aim.typed && `a new state, ${aim.typed}` : nameOf(model, { state: aim.to });
    const from = `From ${nameOf(model, aim.from)}`;
    return to
      ? `${from} to ${to}. Enter draws it, and Esc cancels.`
      : `${from} to where? Click a state, or the paper for a new one. Or type a name.`;
  }
  if (pad.naming.value.length > 0) return "Type a name, and press Enter.";
  const { action } = (spot && partsAt(model, spot)) ?? {};
  if (spot?.successor !== undefined)
    return "Drag the arrow to another state, or type its probability. Delete removes it.";
  if (action && action.successors.length > 1)
    return "Type its odds, such as 0.6, 1/3 or [0.1, 0.3]. Drag from it to add a successor.";
  if (action) return "Drag from the action to another state that it may lead to.";
  if (spot) return "Drag it to move it. Drag it onto another state, or drag its arrow, to make an action.";
  if (model.states.length === 0) return "A state is a situation to be in, such as a place on the way home.";
  const hasTarget = model.states.some(({ name, labels }) => labels.length > 0 || name === pad.target.value);
  return hasTarget || model.states.length < 2
    ? "Click a state or an action to change it."
    : "Click the state to be reached, and press Target.";
}

function Hint({ pad }: { pad: Pad }): JSX.Element {
  const refusal = pad.refusal.value;
  return (
    <p class={`drawing-hint small-print ${refusal ? "warning" : ""}`} aria-live="polite">
      {refusal ? <WithCode text={`Not changed. ${refusal}`} /> : hintOf(pad)}
    </p>
  );
}

export function Obstacle({ reason, children }: { reason: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="obstacle floating stack">
      <p>
        <b>This cannot be drawn on.</b> <WithCode text={reason} />
      </p>
      {children}
    </div>
  );
}

/** The paper, and beside it the fields of what is selected. */
export function Board({ pad, found, children }: BoardProps): JSX.Element {
  const [viewport, ref] = useSize();
  const board = useRef<HTMLDivElement>(null);
  const obstacle = pad.obstacle.value;
  useLayoutEffect(() => pad.open(), [pad]);

  function typeOdds({ successor = 0 }: Spot): void {
    const field = board.current?.querySelectorAll<HTMLInputElement>(".odds-form input")[successor];
    field?.focus();
    field?.select();
  }
  const toPaper = (): void => board.current?.querySelector<HTMLElement>(".paper")?.focus();

  return (
    <div ref={board} class="board" aria-busy={!pad.isReady.value}>
      <div class="board-parts" inert={obstacle !== undefined}>
        <div ref={ref} class="easel">
          {pad.isReady.value && viewport.width > 0 && (
            <Canvas pad={pad} found={found} viewport={viewport} typeOdds={typeOdds} />
          )}
        </div>
        <Hint pad={pad} />
        <Inspector pad={pad} toPaper={toPaper} />
      </div>
      {obstacle && <Obstacle reason={obstacle}>{children}</Obstacle>}
    </div>
  );
}
