import type { JSX } from "preact";
import type { Frame } from "rmdp";
import { workspace } from "../state/workspace";
import { formatBound, formatEnclosed } from "../ui/numbers";
import { hasSeveralValues } from "./start";

/** A run's bounds, or those of a property's verdict. */
export type Bounded = Pick<Frame, "lower" | "upper" | "status"> & { isRange?: boolean };

/** Enough digits to show two of the gap, but none far below the precision that was asked for. */
function digitsFor({ lower, upper }: Bounded): number {
  const { epsilon, relative } = workspace.value;
  const size = Math.max(Math.abs(lower), Math.abs(upper));
  const finest = Math.max(upper - lower, (relative ? epsilon * size : Math.min(epsilon, size / 1e3)) / 2);
  const digits = Math.floor(Math.log10(size)) - Math.floor(Math.log10(finest)) + 2;
  return Number.isFinite(digits) ? Math.max(4, digits) : 6;
}

/** The value of a converged run as one number, in the digits that its bounds settle. */
export function settledValue(frame: Bounded): string | undefined {
  // Several initial states have several values, and then the range is the answer.
  const isOne = (!hasSeveralValues.value && !frame.isRange) || frame.lower === frame.upper;
  if (frame.status !== "converged" || !isOne) return undefined;
  return formatEnclosed(frame.lower, frame.upper, Math.max(4, digitsFor(frame) - 2));
}

/** The bounds of a frame, rounded outward. */
export function Interval({ frame }: { frame: Bounded }): JSX.Element {
  const digits = digitsFor(frame);
  const [lower, upper] = [formatBound(frame.lower, "lower", digits), formatBound(frame.upper, "upper", digits)];
  return (
    <span class="interval" style={{ "--characters": `[${lower}, ${upper}]`.length }}>
      <span class="lower" title="Lower bound">
        [{lower},
      </span>{" "}
      <span class="upper" title="Upper bound">
        {upper}]
      </span>
    </span>
  );
}

/** One number once the bounds settle it, and else the bounds. */
export function Value({ frame }: { frame: Bounded }): JSX.Element {
  const settled = settledValue(frame);
  return settled === undefined ? <Interval frame={frame} /> : <b class="settled">{settled}</b>;
}
