import type { InputHTMLAttributes, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ActionNumber, GraphState } from "rmdp";
import { Dial } from "../../dials/Dial";
import { useScale } from "../../dials/useScale";
import { editModel, modelText, useHeld } from "../../state/editing";
import { built } from "../../state/run";
import { field } from "../../state/workspace";
import { IconButton } from "../../ui/Icon";
import { options, Select } from "../../ui/Select";
import { request } from "../../worker/client";
import { useFields } from "../common/useFields";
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

function objectionTo({ role }: ActionNumber, value: number): string | undefined {
  if (role === "reward") return undefined;
  if (role === "radius") return value < 0 ? "A radius cannot be negative." : undefined;
  return value < 0 || value > 1 ? "A probability lies between 0 and 1." : undefined;
}

interface RowProps {
  number: ActionNumber;
  /** For a probability that is typed together with the others. */
  field?: InputHTMLAttributes<HTMLInputElement>;
  onChange: (value: number) => Promise<string | undefined>;
}

function Row({ number, field, onChange }: RowProps): JSX.Element {
  const [held, hold] = useHeld<number>();
  const [name, value] = [nameOf(number), held ?? Number(number.value.toPrecision(12))];
  const scale = useScale(number.role === "reward" && value === 0 ? 5 : value);
  function change(chosen: number): Promise<string | undefined> {
    const outcome = onChange(chosen);
    hold(chosen);
    return outcome;
  }
  return (
    <Dial
      name={name}
      value={value}
      scale={number.role === "reward" || number.role === "radius" ? scale : PROBABILITIES}
      objection={(typed) => objectionTo(number, typed)}
      field={field && <input class="number" aria-label={name} {...field} />}
      onChange={change}
    >
      {name} {!field && Number.isNaN(Number(number.text)) && <code class="muted">{number.text}</code>}
    </Dial>
  );
}

function Rows({ state, action, successor }: Changing): JSX.Element {
  const [numbers, setNumbers] = useState<ActionNumber[]>();
  // The worker answers in turn, so the last reply is about the last text.
  const read = (): Promise<void> =>
    request("actionNumbers", { text: modelText(), state, action }).then(setNumbers, () => setNumbers([]));
  useEffect(() => void read(), [files.value]);
  const list = useRef<HTMLDivElement>(null);

  // A model without rewards is not offered one.
  const isOffered = ({ text }: ActionNumber): boolean => text !== "" || (built.value?.earnsRewards ?? false);
  const offered = numbers?.filter(isOffered) ?? [];
  useEffect(() => {
    const clicked = offered.findIndex((number) => number.successor === successor);
    if (clicked >= 0 && !list.current?.parentElement?.querySelector("select:focus"))
      list.current?.querySelectorAll<HTMLElement>("[type=range]")[clicked]?.focus();
  }, [numbers === undefined, successor]);

  // A slider scales the other probabilities. Typing must not, since they may just have been typed.
  const probabilities = offered.filter(({ role }) => role === "probability");
  const successors = new Set(offered.flatMap((number) => number.successor ?? []));
  const together = probabilities.length === successors.size ? probabilities : [];
  const { input, note } = useFields(
    together.map(({ text }) => text),
    (typed, spare) =>
      editModel({ of: "gesture", part: { state, action }, change: { masses: { typed, spare } } }).finally(read),
  );
  const fieldOf = (number: ActionNumber) => (together.includes(number) ? input(together.indexOf(number)) : undefined);
  const change = (number: number, value: number): Promise<string | undefined> =>
    editModel({ of: "number", state, action, number, value }, `number ${number} ${action} ${state}`);
  return (
    <div ref={list} class="dials" aria-busy={!numbers}>
      {numbers?.map(
        (number, at) =>
          isOffered(number) && (
            <Row key={at} number={number} field={fieldOf(number)} onChange={(value) => change(at, value)} />
          ),
      )}
      {numbers && offered.length === 0 && (
        <p class="dial-note small-print">This action has no number to change here.</p>
      )}
      {note}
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
  // At once, or it could take the focus from the slider that was clicked.
  useLayoutEffect(() => panel.current?.focus(), []);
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
