import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ActionNumber, GraphState } from "rmdp";
import { Dial } from "../../dials/Dial";
import { useScale } from "../../dials/useScale";
import { editModel, modelText, useHeld } from "../../state/editing";
import { built } from "../../state/run";
import { useTask } from "../../state/useTask";
import { field } from "../../state/workspace";
import { IconButton } from "../../ui/Icon";
import { WithCode } from "../../ui/ProblemText";
import { options, Select } from "../../ui/Select";
import { request } from "../../worker/client";
import "./numbers.css";

const PROBABILITIES = { min: 0, max: 1, step: 0.01 };

const files = field("files");

/** The action whose numbers are being changed, and the successor that was clicked, if one was. */
export interface Changing {
  state: string;
  action: number;
  successor?: string;
  /** The panel keeps away from the click. */
  isOnLeft?: boolean;
}

function nameOf({ role, successor, structure }: ActionNumber): string {
  if (role === "reward") return ["reward", structure, successor && `at ${successor}`].filter(Boolean).join(" ");
  if (role === "radius") return "radius of the set";
  return role === "probability" ? `to ${successor}` : `to ${successor}, at ${role}`;
}

interface RowProps {
  number: ActionNumber;
  onChange: (value: number) => void;
}

function Row({ number, onChange }: RowProps): JSX.Element {
  const [held, hold] = useHeld<number>();
  const value = held ?? Number(number.value.toPrecision(12));
  const scale = useScale(number.role === "reward" && value === 0 ? 5 : value);
  function change(chosen: number): void {
    onChange(chosen);
    hold(chosen);
  }
  return (
    <Dial
      name={nameOf(number)}
      value={value}
      scale={number.role === "reward" || number.role === "radius" ? scale : PROBABILITIES}
      onChange={change}
    >
      {nameOf(number)} {Number.isNaN(Number(number.text)) && <code class="muted">{number.text}</code>}
    </Dial>
  );
}

function Rows({ state, action, successor }: Changing): JSX.Element {
  const read = (signal: AbortSignal) => request("actionNumbers", { text: modelText(), state, action }, { signal });
  const { found: numbers } = useTask((signal) => read(signal).catch((): ActionNumber[] => []), [files.value]);
  const [refusal, setRefusal] = useState<string>();
  const list = useRef<HTMLDivElement>(null);

  // A model without rewards is not offered one.
  const isOffered = ({ text }: ActionNumber): boolean => text !== "" || (built.value?.earnsRewards ?? false);
  const offered = numbers?.filter(isOffered) ?? [];
  useEffect(() => {
    const clicked = offered.findIndex((number) => number.successor === successor);
    if (clicked >= 0 && !list.current?.parentElement?.querySelector("select:focus"))
      list.current?.querySelectorAll<HTMLElement>("[type=range]")[clicked]?.focus();
  }, [numbers === undefined, successor]);

  const change = (number: number, value: number): Promise<void> =>
    editModel({ of: "number", state, action, number, value }, `number ${number} ${action} ${state}`).then(setRefusal);
  return (
    <div ref={list} class="dials" aria-busy={!numbers}>
      {numbers?.map(
        (number, at) => isOffered(number) && <Row key={at} number={number} onChange={(value) => change(at, value)} />,
      )}
      {numbers && offered.length === 0 && (
        <p class="dial-note small-print">This action has no number to change here.</p>
      )}
      <p class="dial-note small-print warning" aria-live="polite">
        {refusal && <WithCode text={`Not changed. ${refusal}`} />}
      </p>
    </div>
  );
}

interface PanelProps {
  changing: Changing;
  state: GraphState;
  onChoose: (changing: Changing | undefined) => void;
}

/** The numbers of one action, as sliders that edit the model's text. */
export function NumbersPanel({ changing, state, onChoose }: PanelProps): JSX.Element {
  const panel = useRef<HTMLElement>(null);
  useEffect(() => panel.current?.focus(), []);
  return (
    <section
      ref={panel}
      class={changing.isOnLeft ? "floating numbers-panel on-left" : "floating numbers-panel"}
      aria-label="Numbers of the action"
      tabIndex={-1}
      onKeyDown={({ key }) => key === "Escape" && onChoose(undefined)}
    >
      <header class="row">
        <b title={state.name}>{state.name}</b>
        <Select
          name="Action to change"
          value={String(changing.action)}
          onChoose={(action) => onChoose({ ...changing, action: Number(action), successor: undefined })}
        >
          {options(state.actions.map(({ name }, at) => [String(at), name]))}
        </Select>
        <IconButton icon="close" class="quiet" name="Close the numbers" onClick={() => onChoose(undefined)} />
      </header>
      <Rows key={`${changing.action} ${changing.state}`} {...changing} />
    </section>
  );
}
