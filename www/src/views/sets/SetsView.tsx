import type { JSX } from "preact";
import { model, selectedState } from "../../state/run";
import { selectState } from "../../state/selection";
import { IconButton } from "../../ui/Icon";
import { count } from "../../ui/numbers";
import { SideSwitch } from "../common/SideSwitch";
import { shorten } from "../common/text";
import { useUpdate, whyFixed } from "../common/useUpdate";
import { SetPicture } from "./SetPicture";

function StateStepper(): JSX.Element {
  const [state, states] = [selectedState.value, model.value?.states ?? 1];
  return (
    <div class="state-stepper">
      <IconButton
        icon="back"
        name="Previous state"
        title="Previous state"
        onClick={() => selectState((state + states - 1) % states)}
      />
      <IconButton icon="step" name="Next state" title="Next state" onClick={() => selectState((state + 1) % states)} />
    </div>
  );
}

/** The sets of all the selected state's actions, side by side. */
export function SetsView(): JSX.Element | null {
  const update = useUpdate();
  if (!update) return null;
  const { name, actions, moreActions } = update;
  return (
    <>
      <div class="view-bar row">
        <StateStepper />
        <p class="set-heading">
          <span class="muted">The sets of</span> <b title={name}>{shorten(name, 40)}</b>
        </p>
        <SideSwitch />
      </div>
      {actions.length === 0 ? (
        <p class="placeholder">{whyFixed(update)} Select another state to see its sets.</p>
      ) : (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
        <section class="set-gallery" aria-label="Uncertainty sets" tabIndex={0}>
          {actions.map((action) => (
            <SetPicture key={action.name} action={action} update={update} />
          ))}
          {actions.every(({ successors }) => successors.length === 1) && (
            <p class="muted">Nothing is uncertain here. Select another state, or use the arrows above.</p>
          )}
          {moreActions > 0 && <p class="muted">And {count(moreActions, "more action")}.</p>}
        </section>
      )}
    </>
  );
}
