import type { ComponentChildren, JSX } from "preact";
import type { DrawnAction, DrawnState } from "rmdp";
import { Icon } from "../ui/Icon";
import { DistributionForm } from "./DistributionForm";
import { targetLabel } from "./keys";
import type { Pad } from "./Pad";
import { keyOf, partsAt, type Spot } from "./spot";
import { TextField } from "./TextField";
import "./inspector.css";

interface FormProps {
  pad: Pad;
  spot: Spot;
  /** Gives the focus back to the picture. */
  toPaper: () => void;
}

/** A field for each reward structure. `of` says whose they are. */
function Rewards({
  pad,
  spot,
  rewards,
  of,
}: Omit<FormProps, "toPaper"> & { rewards: string[]; of?: string }): JSX.Element {
  const { structures } = pad.model.value;
  return (
    <>
      {rewards.map((text, at) => {
        const name = ["Reward", structures.length > 1 && structures[at], of].filter(Boolean).join(" ");
        return (
          <TextField
            key={at}
            name={name}
            text={text}
            placeholder="0"
            send={(typed) => pad.apply(spot, { reward: [at, typed] })}
          >
            {name}
          </TextField>
        );
      })}
    </>
  );
}

function Frame({
  pad,
  spot,
  toPaper,
  name,
  children,
}: FormProps & { name: string; children: ComponentChildren }): JSX.Element {
  const isState = spot.action === undefined;
  const kind = isState ? "State" : "Action";
  function aim(): void {
    pad.aim.value = pad.aim.peek() ? undefined : { from: spot, typed: "" };
    toPaper();
  }
  function remove(): void {
    toPaper();
    void pad.act(spot, "delete");
  }
  return (
    <>
      <TextField name={`${kind} name`} text={name} send={(typed) => pad.apply(spot, { rename: typed })}>
        <b>{kind}</b>
      </TextField>
      <div class="row form-buttons">
        <button
          type="button"
          aria-pressed={pad.aim.value !== undefined}
          title="Draw an arrow from here (A)"
          onClick={aim}
        >
          <Icon name="arrow" />
          {isState ? "Add action" : "Add successor"}
        </button>
        <button type="button" aria-label={`Delete the ${kind.toLowerCase()}`} title="Delete (Del)" onClick={remove}>
          <Icon name="bin" />
          Delete
        </button>
      </div>
      {children}
    </>
  );
}

function Mark({
  isOn,
  title,
  onToggle,
  children,
}: {
  isOn: boolean;
  title?: string;
  onToggle: () => void;
  children: string;
}): JSX.Element {
  return (
    <button type="button" class="mark-button" aria-pressed={isOn} title={title} onClick={onToggle}>
      {isOn && <Icon name="check" />}
      <span class="clipped">{children}</span>
    </button>
  );
}

function StateForm({ state, ...form }: FormProps & { state: DrawnState }): JSX.Element {
  const { pad, spot } = form;
  const target = targetLabel(pad);
  const labels = [target, ...pad.model.value.labels.filter((label) => label !== target)];
  const isAskedFor = pad.target.value === target || !state.labels.includes(target);
  return (
    <Frame {...form} name={state.name}>
      <div class="row-wrapping form-buttons">
        <Mark isOn={state.isInitial} title="Start here (S)" onToggle={() => pad.act(spot, "start")}>
          Start
        </Mark>
        {labels.map((label) => {
          const isOn = state.labels.includes(label);
          const title = label === target ? `Give it the label “${label}” (T)` : `Give it the label “${label}”`;
          return (
            <Mark key={label} isOn={isOn} title={title} onToggle={() => pad.act(spot, { label: [label, !isOn] })}>
              {label === target ? "Target" : label}
            </Mark>
          );
        })}
      </div>
      {!isAskedFor && pad.keeper.isSolved && (
        <p class="small-print">
          The query does not ask about “{target}”.{" "}
          <button
            type="button"
            class="link-button"
            onClick={() => pad.keeper.write({ query: `Pmaxmin=? [F "${target}"]` })}
          >
            Ask for the chance of reaching it
          </button>
        </p>
      )}
      <Rewards pad={pad} spot={spot} rewards={state.rewards} />
      <TextField
        name="New label"
        text=""
        placeholder="its name"
        send={(typed) => pad.apply(spot, { label: [typed, true] })}
      >
        New label
      </TextField>
    </Frame>
  );
}

function ActionForm({ action, ...form }: FormProps & { action: DrawnAction }): JSX.Element {
  const { pad, spot } = form;
  const { successors } = action;
  const hasOwnRewards = successors.some(({ rewards }) => rewards.some(Boolean));
  return (
    <Frame {...form} name={action.name}>
      {successors.length > 1 ? (
        <DistributionForm {...form} action={action} />
      ) : (
        <p class="small-print">It leads to {successors[0]?.state} for sure. Add a successor to bring in chance.</p>
      )}
      <Rewards pad={pad} spot={spot} rewards={action.rewards} />
      {(successors.length > 1 || hasOwnRewards) && (
        <details open={hasOwnRewards}>
          <summary class="small-print">Rewards by successor</summary>
          {successors.map(({ state, rewards }, successor) => (
            <Rewards key={successor} pad={pad} spot={{ ...spot, successor }} rewards={rewards} of={`at ${state}`} />
          ))}
        </details>
      )}
    </Frame>
  );
}

const GUIDE = [
  ["A state", "Double-click the paper.", "N"],
  ["An action", "Drag from a state to another.", "A"],
  ["A successor", "Drag from the action to a state.", "A"],
  ["A name", "Double-click it.", "Enter"],
  ["Odds, rewards, targets", "Click an action or a state.", "↑ ↓"],
];

function Guide(): JSX.Element {
  return (
    <dl class="drawing-guide">
      {GUIDE.map(([what, how, key]) => (
        <div key={what}>
          <dt>
            {what} <kbd>{key}</kbd>
          </dt>
          <dd class="muted">{how}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The fields of what is selected. */
export function Inspector({ pad, toPaper }: Omit<FormProps, "spot">): JSX.Element {
  const spot = pad.selected.value && { ...pad.selected.value, successor: undefined };
  const { state, action } = (spot && partsAt(pad.model.value, spot)) ?? {};
  const form = spot && { key: keyOf(spot), pad, spot, toPaper };
  return (
    <section class="inspector scrolling" aria-label="Selection" onKeyDown={({ key }) => key === "Escape" && toPaper()}>
      {form && action ? (
        <ActionForm {...form} action={action} />
      ) : form && state ? (
        <StateForm {...form} state={state} />
      ) : (
        <Guide />
      )}
    </section>
  );
}
