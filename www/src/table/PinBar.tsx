import type { JSX } from "preact";
import { pinOf, togglePin } from "../state/pins";
import { selectedState } from "../state/run";
import { useReply } from "../state/useReply";

/** The selected state's actions, any one of which can be fixed. */
export function PinBar(): JSX.Element {
  const { name = "", all = [] } = useReply("actions", selectedState.value, "run").value ?? {};
  return (
    <fieldset class="pin-bar row" aria-label="Pin an action">
      <p class="clipped" title="Fix an action, and see beside the optimum what that costs">
        {all.length === 1 ? "No choice in" : "Pin in"} <b>{name}</b>
      </p>
      <div>
        {all.length > 1 &&
          all.map((action) => (
            <button
              key={action}
              type="button"
              aria-label={`Pin ${action}`}
              aria-pressed={pinOf(name) === action}
              onClick={() => togglePin(name, action)}
            >
              {action}
            </button>
          ))}
      </div>
    </fieldset>
  );
}
