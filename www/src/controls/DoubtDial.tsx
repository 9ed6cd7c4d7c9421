import type { JSX } from "preact";
import { Dial } from "../dials/Dial";
import { useNumber } from "../dials/useNumber";
import { built } from "../state/run";
import { edit, field } from "../state/workspace";
import type { Scale } from "../ui/scales";
import { capOf, cappedKind, isOverAllStates, kindOf } from "./kinds";
import "./controls.css";

/** The kind of set that the slider brings in, where none is chosen yet. */
const USUAL_KIND = "l1";

const uncertainty = field("uncertainty");

const scaleFor = (radius: number): Scale => ({ min: 0, max: radius > 0.5 ? Math.ceil(radius) : 0.5, step: 0.005 });
const objection = (typed: number): string | undefined => (typed < 0 ? "A radius cannot be negative." : undefined);

/** The radius of the second of two balls. */
function CapDial({ name, cap }: { name: string; cap: string }): JSX.Element {
  const value = useNumber(cap) ?? 0;
  return (
    <Dial
      name="Cap on each probability"
      value={value}
      text={cap}
      scale={scaleFor(value)}
      objection={objection}
      onChange={(_, typed) =>
        edit({ uncertainty: { kind: cappedKind(name, typed), radius: uncertainty.peek()?.radius ?? "0" } })
      }
    >
      <b>Cap</b> ({name === "linf" ? "L∞" : name})
    </Dial>
  );
}

/** The radius of the sets around exact distributions. `explained` adds what that radius allows. */
export function DoubtDial({ explained = false }: { explained?: boolean }): JSX.Element | null {
  const { kind = USUAL_KIND, radius: text = "0" } = uncertainty.value ?? {};
  const radius = useNumber(text) ?? 0;
  const hasNoEffect = built.value?.hasExactDistributions === false && !isOverAllStates(kind);
  if (hasNoEffect && !uncertainty.value) return null;
  const capped = capOf(kind);
  const meaning = radius === 0 ? "No doubt is added: the odds are as written." : kindOf(kind).allows(radius);
  return (
    <div class="dials doubt">
      <Dial
        name="Radius"
        sliderName="Doubt"
        value={radius}
        text={text}
        scale={scaleFor(radius)}
        objection={objection}
        onChange={(_, typed) => edit({ uncertainty: { kind: uncertainty.peek()?.kind ?? kind, radius: typed } })}
      >
        <b>Doubt</b> (radius)
      </Dial>
      {capped && <CapDial {...capped} />}
      {hasNoEffect ? (
        <p class="dial-note small-print warning">No effect: the model has no exact distributions.</p>
      ) : (
        explained && <p class="dial-note small-print">{meaning}</p>
      )}
    </div>
  );
}
