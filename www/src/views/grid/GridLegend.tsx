import type { JSX } from "preact";
import type { GridCell } from "rmdp";
import { pinOf } from "../../state/pins";
import { formatBound } from "../../ui/numbers";
import { Key, Legend } from "../common/Legend";
import { SIDE_MARKS } from "../common/text";
import { type GridScene, LABEL_SIGNS, signedLabel } from "./paint";

type LegendProps = Pick<GridScene, "colouring" | "side" | "cells" | "stride" | "memory" | "differing" | "walker"> & {
  labels: string[];
};

/** Explains the signs that the grid uses, and no others. */
export function GridLegend(props: LegendProps): JSX.Element {
  const { colouring, side, cells, stride, labels, memory, differing, walker } = props;
  const { least, most, hasInfinite, hasGaps } = colouring;
  const has = (test: (cell: GridCell) => boolean): boolean => stride === 1 && cells.some(test);
  return (
    <Legend>
      {memory && (
        <li>
          With the memory <b>{memory}</b>
        </li>
      )}
      {least <= most && (
        <li class={side}>
          {SIDE_MARKS[side]} {side} bound: {formatBound(least, side)}
          <span class="ramp" style={{ "--soft": `var(--${side}-soft)` }} />
          {formatBound(most, side)}
        </li>
      )}
      {hasInfinite && (
        <Key sample={<path class="hatch" d="M3 13l12 -12m-6 12l12 -12M3 7l6 -6m6 12l6 -6M3 1h18v12h-18z" />}>
          infinite
        </Key>
      )}
      {hasGaps && <Key sample={<path class="hatch" d="M3 1h18v12h-18z" />}>no state</Key>}
      {cells.some(({ arrow }) => arrow) && (
        <li>→ where the policy heads{stride > 1 && `, in one cell of each ${stride} × ${stride}`}</li>
      )}
      {cells.some(({ isKept }) => isKept) && (
        <Key sample={<path class="kept" d="M3 2h18v10h-18z" />}>the task can be kept for ever</Key>
      )}
      {has(({ role }) => role === "target") && <li>◎ {memory ? "met" : "target"}</li>}
      {has(({ role }) => role === "avoid") && <li>✕ {memory ? "failed" : "to avoid"}</li>}
      {labels.map(
        (label, at) =>
          has((cell) => signedLabel(cell) === at) && (
            <li key={label}>
              {LABEL_SIGNS[at]} {label}
            </li>
          ),
      )}
      {differing.size > 0 && (
        <li>
          <span style={{ color: "var(--danger)" }}>{stride > 1 ? "■" : "≠"}</span> the policies differ
        </li>
      )}
      {has(({ name }) => pinOf(name) !== undefined) && <li class="pinned-text">⚑ pinned</li>}
      {walker && <Key sample={<circle class="walker" cx={17} cy={7} r={6} />}>the walk</Key>}
    </Legend>
  );
}
