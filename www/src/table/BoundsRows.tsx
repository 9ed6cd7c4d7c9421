import type { JSX } from "preact";
import { pinOf } from "../state/pins";
import { frame, run } from "../state/run";
import { useReply } from "../state/useReply";
import { formatBound } from "../ui/numbers";
import type { RowsProps } from "./rows";

/** The policy costs a few sweeps, which a larger model cannot spare at every step. */
const MAX_TRANSITIONS_FOR_LIVE_POLICY = 20_000;
const DIGITS = 7;

/** Fewer where zeros or an exponent take their room. */
function digitsOf(bound: number): number {
  const size = Math.abs(bound);
  return size >= 0.1 && size < 1e9 ? DIGITS : DIGITS - 3;
}

function ActionCell({ state, name, action }: { state: number; name: string; action?: string }): JSX.Element {
  const pin = pinOf(name);
  if (action !== undefined && run.value?.forced.includes(state)) {
    return (
      <td title={`${action} is the only action that was tried here`}>
        {action} <span class="small-print">forced</span>
      </td>
    );
  }
  if (pin === undefined) return <td title={action}>{action}</td>;
  return (
    <td title={`Optimal: ${action ?? "…"}. Pinned: ${pin}.`}>
      {pin !== action && <s>{action}</s>} <span class="is-pinned">{pin}</span>
    </td>
  );
}

/** Each state's bounds and action. */
export function BoundsRows({ model, first, count, row }: RowsProps): JSX.Element {
  const policy = model.transitions <= MAX_TRANSITIONS_FOR_LIVE_POLICY || frame.value?.status !== "running";
  const { value: rows = [] } = useReply("states", { first, count, policy });
  return (
    <>
      <thead>
        <tr aria-rowindex={1}>
          <th>State</th>
          <th class="lower">▲ Lower</th>
          <th class="upper">▼ Upper</th>
          <th class="action-heading">{run.value?.isStepBounded ? "First action" : "Action"}</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ state, name, lower, upper, action }) => (
          <tr key={state} {...row(state)}>
            <td title={name}>{name}</td>
            <td class="lower">{formatBound(lower, "lower", digitsOf(lower))}</td>
            <td class="upper">{formatBound(upper, "upper", digitsOf(upper))}</td>
            <ActionCell {...{ state, name, action }} />
          </tr>
        ))}
      </tbody>
    </>
  );
}
