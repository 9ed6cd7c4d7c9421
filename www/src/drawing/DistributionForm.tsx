import type { JSX } from "preact";
import type { DrawnAction } from "rmdp";
import { KINDS, kindOf } from "../controls/kinds";
import { Icon } from "../ui/Icon";
import { options, Select } from "../ui/Select";
import { useFields } from "../views/common/useFields";
import type { Pad } from "./Pad";
import { Simplex } from "./Simplex";
import type { Spot } from "./spot";
import { TextField } from "./TextField";

const SETS: [string, string][] = [
  ["exact", "Exact odds"],
  ["intervals", "Intervals"],
  ...Object.entries(KINDS).map(([kind, { title }]): [string, string] => [kind, title]),
  ["wasserstein", "Wasserstein ball"],
  ["vertices", "Polytope, by corners"],
  ["where", "Polytope, by constraints"],
];
const CLAUSES: Record<string, string> = { vertices: "Corners", where: "Constraints", wasserstein: "Costs" };

interface Props {
  pad: Pad;
  spot: Spot;
  action: DrawnAction;
  toPaper: () => void;
}

/** The successors of an action with their odds, which are typed as a whole, and the set around those. */
export function DistributionForm({ pad, spot, action, toPaper }: Props): JSX.Element {
  const { successors, kind, radius, clause } = action;
  const { input, note } = useFields(
    successors.map(({ mass }) => mass),
    (typed, spare) => pad.apply(spot, { masses: { typed, spare } }),
  );
  const sets = SETS.some(([own]) => own === kind) ? SETS : SETS.concat([[kind, kindOf(kind).title]]);
  const clauseName = CLAUSES[kind] ?? "Weights";
  function remove(successor: number): void {
    toPaper();
    void pad.act({ ...spot, successor }, "delete");
  }
  return (
    <>
      {/* The buttons come after all the fields, so that Tab goes from one probability to the next. */}
      <fieldset class="odds-form" aria-label="Distribution">
        {successors.map(({ state }, at) => (
          <label key={at} class="form-row" style={{ gridRow: at + 1 }}>
            <span class="clipped">to {state}</span>
            <input
              aria-label={`Probability of ${state}`}
              placeholder={kind === "vertices" ? "by corners" : kind === "where" ? "any" : "the rest"}
              disabled={kind === "vertices"}
              {...input(at)}
            />
          </label>
        ))}
        {successors.map(({ state }, at) => (
          <button
            key={`remove ${at}`}
            type="button"
            class="quiet"
            style={{ gridRow: at + 1 }}
            aria-label={`Remove ${state}`}
            title="Remove this successor"
            onClick={() => remove(at)}
          >
            <Icon name="close" />
          </button>
        ))}
      </fieldset>
      {note}
      <div class="form-row">
        <span aria-hidden="true">Set</span>
        <Select name="Set" value={kind} onChoose={(chosen) => pad.act(spot, { kind: chosen })}>
          {options(sets)}
        </Select>
      </div>
      {radius !== undefined && (
        <TextField name="Radius of the set" text={radius} send={(typed) => pad.apply(spot, { radius: typed })}>
          Radius
        </TextField>
      )}
      {clause !== undefined && (
        <TextField name={clauseName} text={clause} send={(typed) => pad.apply(spot, { clause: typed })}>
          {clauseName}
        </TextField>
      )}
      {successors.length <= 3 && <Simplex pad={pad} spot={spot} action={action} />}
    </>
  );
}
