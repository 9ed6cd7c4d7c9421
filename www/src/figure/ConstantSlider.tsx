import type { JSX } from "preact";
import type { Slider } from "rmdp";
import { Dial } from "../dials/Dial";
import { useNumber } from "../dials/useNumber";
import { built } from "../state/run";
import { edit, workspace } from "../state/workspace";

/** Overrides a constant, within the range that the figure's author chose. */
export function ConstantSlider({ constant, from, to, by }: Slider): JSX.Element {
  const { constants } = workspace.value;
  const written = built.value?.constants.find(({ name }) => name === constant)?.value;
  const text = (Object.hasOwn(constants, constant) && constants[constant]) || String(written ?? from);
  return (
    <div class="figure-control figure-slider dials">
      <Dial
        name={constant}
        value={useNumber(text) ?? from}
        text={text}
        scale={{ min: from, max: to, step: by }}
        objection={(typed) => (typed < from || typed > to ? `Choose a number from ${from} to ${to}.` : undefined)}
        onChange={(_, typed) => edit({ constants: { ...workspace.peek().constants, [constant]: typed } })}
      />
    </div>
  );
}
