import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { moveInRow } from "./keys";

interface TabsProps<Id> {
  label: string;
  tabs: readonly { id: Id; title: string }[];
  selected: Id;
  onSelect: (id: Id) => void;
  /** Shown at the far end of the bar. */
  tools?: ComponentChildren;
  /** The content of the selected tab. */
  children: ComponentChildren;
}

/** A bar of tabs over a flex column that fills the rest of a `.panel`. */
export function Tabs<Id extends string | number>(props: TabsProps<Id>): JSX.Element {
  const { label, tabs, selected, onSelect, tools, children } = props;
  const prefix = useId();
  const at = tabs.findIndex(({ id }) => id === selected);

  function onKeyDown(event: KeyboardEvent): void {
    const to = moveInRow(event.key, ["ArrowLeft", "ArrowRight"], at, tabs.length);
    const tab = to === undefined ? undefined : tabs[to];
    if (!tab) return;
    event.preventDefault();
    onSelect(tab.id);
    document.getElementById(`${prefix}-${to}`)?.focus();
  }

  return (
    <>
      <div class="tab-bar row">
        <div class="tab-list" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
          {tabs.map(({ id, title }, index) => (
            <button
              key={id}
              id={`${prefix}-${index}`}
              type="button"
              class="tab"
              role="tab"
              aria-selected={index === at}
              tabIndex={index === at ? 0 : -1}
              onClick={() => onSelect(id)}
            >
              <span class="clipped">{title}</span>
            </button>
          ))}
        </div>
        {tools}
      </div>
      <div class="tab-panel stack" role="tabpanel" aria-labelledby={`${prefix}-${at}`}>
        {children}
      </div>
    </>
  );
}
