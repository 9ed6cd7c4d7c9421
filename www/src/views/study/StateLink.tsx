import type { JSX } from "preact";
import type { Move } from "rmdp";
import { selectState } from "../../state/selection";

/** A state's name, which selects it. */
export function StateLink({ at: { state, name } }: { at: Move }): JSX.Element {
  return (
    <button type="button" class="state-link link-button" title={name} onClick={() => selectState(state)}>
      {name}
    </button>
  );
}
