import type { JSX } from "preact";
import { edit, field } from "../state/workspace";
import { options } from "../ui/Select";
import { DoubtDial } from "./DoubtDial";
import { Choice } from "./fields";
import { capOf, kindOf, offeredKinds } from "./kinds";

const AS_WRITTEN = "none";
const FIRST_RADIUS = "0.05";
const FIRST_CAP = "0.1";

const uncertainty = field("uncertainty");

/** The kind and the radius of the sets around exact distributions. */
export function UncertaintyControls(): JSX.Element {
  const { kind = AS_WRITTEN, radius = FIRST_RADIUS } = uncertainty.value ?? {};
  const kinds = new Set([...offeredKinds(capOf(kind)?.cap ?? FIRST_CAP), ...(uncertainty.value ? [kind] : [])]);
  return (
    <div class="uncertainty">
      <Choice
        label="Uncertainty"
        hint="Puts a set around every exact distribution. Sets that the model writes itself stay as they are."
        value={kind}
        onChoose={(chosen) => edit({ uncertainty: chosen === AS_WRITTEN ? null : { kind: chosen, radius } })}
      >
        <option value={AS_WRITTEN}>As written</option>
        {options([...kinds].map((name) => [name, kindOf(name).title]))}
      </Choice>
      <DoubtDial />
    </div>
  );
}
