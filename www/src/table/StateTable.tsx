import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { ModelSummary } from "rmdp";
import { selectedState } from "../state/run";
import { selectState } from "../state/selection";
import { clamp } from "../ui/numbers";
import { token } from "../ui/theme";
import { useSize } from "../ui/useSize";
import { BoundsRows } from "./BoundsRows";
import type { RowsProps } from "./rows";
import "./table.css";

const ROW_REM = 1.75;
/** Browsers cannot make an element much taller, so past this a pixel of scrolling moves more than a pixel of rows. */
const MAX_SCROLL_PIXELS = 8_000_000;

interface StateTableProps {
  model: ModelSummary;
  /** The table's head and body. */
  Rows?: (props: RowsProps) => JSX.Element;
}

/** A row for every state. Only the rows in sight exist, and only they are fetched. */
export function StateTable({ model, Rows = BoundsRows }: StateTableProps): JSX.Element {
  const [{ height }, ref, scroller] = useSize();
  const scrollTop = useSignal(0);

  const rowHeight = useMemo(() => ROW_REM * Number.parseFloat(token("font-size")), [height]);
  const count = Math.max(1, Math.floor(height / rowHeight) - 1);
  const hidden = Math.max(0, model.states - count);
  const scrollRange = Math.min(hidden * rowHeight, MAX_SCROLL_PIXELS);
  const first = hidden && Math.min(hidden, Math.round((scrollTop.value / scrollRange) * hidden));
  const selected = selectedState.value;

  useEffect(() => {
    if (!scroller || height === 0 || (selected >= first && selected < first + count)) return;
    scroller.scrollTop = ((selected < first ? selected : selected - count + 1) / hidden) * scrollRange;
  }, [selected, height]);

  function onKeyDown(event: KeyboardEvent): void {
    const moves: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -count,
      PageDown: count,
      Home: -Infinity,
      End: Infinity,
    };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    selectState(clamp(selected + move, 0, model.states - 1));
  }

  const row: RowsProps["row"] = (state) => ({
    id: `state-row-${state}`,
    "aria-rowindex": state + 2,
    "aria-selected": state === selected,
    onClick: () => selectState(state),
  });

  return (
    <div
      ref={ref}
      class="state-scroller scrolling"
      tabIndex={-1}
      onScroll={({ currentTarget }) => {
        scrollTop.value = currentTarget.scrollTop;
      }}
    >
      <div class="state-window" style={{ height: `${height}px` }}>
        <table
          class="state-table"
          style={{ "--row-height": `${ROW_REM}rem` }}
          // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA allows a table to be a grid
          role="grid"
          tabIndex={0}
          aria-label="States"
          aria-rowcount={model.states + 1}
          aria-activedescendant={selected >= first && selected <= first + count ? `state-row-${selected}` : undefined}
          onKeyDown={onKeyDown}
        >
          <Rows {...{ model, first, row }} count={count + 1} />
        </table>
      </div>
      <div style={{ height: `${scrollRange}px` }} />
    </div>
  );
}
