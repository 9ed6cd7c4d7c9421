import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { GraphShape } from "rmdp";
import { canEdit, isWrittenIn } from "../../state/editing";
import { run, selectedState } from "../../state/run";
import { opening } from "../../state/workspace";
import { Icon } from "../../ui/Icon";
import { onDemand } from "../../ui/onDemand";
import type { NumberClick } from "./Diagram";
import type { Changing } from "./NumbersPanel";

const NumbersPanel = onDemand(async () => (await import("./NumbersPanel")).NumbersPanel);

/** Lets a click on a number change it, where the text allows that. `tools` go over the picture. */
export function useNumbers(shape: GraphShape | undefined): { onNumber?: NumberClick; tools?: JSX.Element } {
  const [changing, setChanging] = useState<Changing>();
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => setChanging(undefined), [opening.value]);
  if (!shape || run.value?.product || !canEdit.value || !isWrittenIn("rmdp")) return {};

  const state = shape.states.find(({ name, actions }) => name === changing?.state && changing.action < actions.length);
  const withActions = shape.states.filter(({ actions }) => actions.length > 0);
  const first = withActions.find(({ id }) => id === selectedState.value) ?? withActions[0];

  function choose(chosen: Changing | undefined): void {
    setChanging(chosen);
    if (!chosen) button.current?.focus();
  }

  const onNumber: NumberClick = ({ state, position, action }, at, event) => {
    const stage = (event.currentTarget as Element).closest("svg")?.getBoundingClientRect();
    const successor = shape.states.find(({ id }) => id === action.successors[at ?? -1])?.name;
    const isOnLeft = stage && event.clientX > stage.left + stage.width / 2;
    setChanging({ state: state.name, action: position, successor, isOnLeft });
  };

  const tools = (
    <>
      {first && (
        <button
          ref={button}
          type="button"
          class="change-numbers"
          aria-label="Change numbers"
          aria-expanded={state !== undefined}
          title="Change the numbers of the selected state. A click on a number does that too."
          onClick={() => choose(state ? undefined : { state: first.name, action: 0 })}
        >
          <Icon name="pencil" />
        </button>
      )}
      {state && changing && <NumbersPanel changing={changing} state={state} onChoose={choose} />}
    </>
  );
  return { onNumber, tools };
}
