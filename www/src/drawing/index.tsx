import type { JSX } from "preact";
import { open } from "../sharing/visit";
import { readOnly } from "../state/modes";
import { DEFAULT_WORKSPACE, workspace } from "../state/workspace";
import { onDemand } from "../ui/onDemand";

export const DrawingView = onDemand<object>(async () => (await import("./DrawingView")).DrawingView);

/** The tab among the pictures. */
export const DRAWING_TAB = { id: "draw", title: "Draw", view: <DrawingView /> };

export function isDrawing(): boolean {
  return !readOnly.value && workspace.value.tabs.views === DRAWING_TAB.id;
}

export function NewButton(): JSX.Element {
  const blank = { ...DEFAULT_WORKSPACE, tabs: { views: DRAWING_TAB.id } };
  return (
    <button
      type="button"
      class="quiet"
      title="Draw or write a model of your own"
      onClick={() => open({ workspace: blank })}
    >
      New
    </button>
  );
}
