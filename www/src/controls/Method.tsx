import type { JSX } from "preact";
import type { Algorithm } from "rmdp";
import { DoubleInput } from "../dials/NumberInput";
import { isEveryStateAsked } from "../state/engine";
import { built } from "../state/run";
import { edit, workspace } from "../state/workspace";
import { options } from "../ui/Select";
import { Choice, Field, Switch } from "./fields";

const ALGORITHMS: Record<Algorithm, { title: string; hint: string }> = {
  auto: { title: "Automatic", hint: "Bounded iteration on small models, optimistic iteration on large or slow ones" },
  bounded: {
    title: "Bounded iteration",
    hint: "Sweeps every state, from below and from an upper bound known in advance",
  },
  optimistic: { title: "Optimistic iteration", hint: "Guesses bounds, and adopts them once a sweep has verified them" },
  game: { title: "Induced game", hint: "Builds the stochastic game on the corners of the sets, and solves that" },
  "best-effort": {
    title: "Best effort (unsafe)",
    hint: "Stops when the values barely move. Its estimate has no guarantee.",
  },
};

export function AlgorithmChoice(): JSX.Element {
  const { algorithm } = workspace.value;
  return (
    <Choice<Algorithm>
      label="Algorithm"
      hint={ALGORITHMS[algorithm].hint}
      value={algorithm}
      onChoose={(chosen) => edit({ algorithm: chosen })}
    >
      {options(ALGORITHMS)}
    </Choice>
  );
}

export function EndComponentSwitch(): JSX.Element {
  const { treatEndComponents } = workspace.value;
  return (
    <Switch
      label="Treat end components"
      hint="Collapse or deflate the places where the play can go round for ever. Without that, a bound can stick."
      checked={treatEndComponents}
      onChange={(checked) => edit({ treatEndComponents: checked })}
    />
  );
}

/** How the question is solved. */
export function Method(): JSX.Element {
  const { epsilon, relative } = workspace.value;
  return (
    <div class="method row-wrapping">
      <AlgorithmChoice />
      <Field label="Precision" hint="The run ends when the bounds are this close">
        {(id) => (
          <DoubleInput
            value={epsilon}
            id={id}
            text={epsilon < 0.001 ? epsilon.toExponential() : String(epsilon)}
            objection={({ value }) => (value > 0 ? undefined : "The precision must be above 0.")}
            onChange={(typed) => edit({ epsilon: typed })}
          />
        )}
      </Field>
      <Switch
        label="Relative"
        hint="Measure the gap as a share of the value"
        checked={relative}
        onChange={(checked) => edit({ relative: checked })}
      />
      <Switch
        label="Every state"
        hint="Ask the precision of every state, and not only of the initial one"
        checked={isEveryStateAsked(workspace.value, built.value?.states)}
        onChange={(checked) => edit({ allStates: checked })}
      />
      <EndComponentSwitch />
    </div>
  );
}
