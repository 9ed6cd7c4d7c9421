import type { JSX } from "preact";
import type { History } from "../state/History";
import { Icon } from "../ui/Icon";

export type Undoing = Pick<History<never>, "canUndo" | "canRedo" | "undo" | "redo">;

/** They are never `disabled`, which would drop the focus at the last step. */
export function UndoButtons({ history }: { history: Undoing }): JSX.Element {
  const buttons = [
    { icon: "undo", name: "Undo", keys: "Ctrl+Z", can: history.canUndo.value },
    { icon: "redo", name: "Redo", keys: "Ctrl+Shift+Z", can: history.canRedo.value },
  ] as const;
  return (
    <>
      {buttons.map(({ icon, name, keys, can }) => (
        <button
          key={name}
          type="button"
          class="quiet undo-button"
          aria-label={name}
          aria-disabled={!can}
          title={`${name} (${keys})`}
          style={{ opacity: can ? 1 : 0.35 }}
          onClick={() => history[icon]()}
        >
          <Icon name={icon} />
        </button>
      ))}
    </>
  );
}
