import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Aim, TypedNumber } from "rmdp";
import { isExpressionOfModel } from "../dials/expressions";
import { NumberInput, wholeNumber } from "../dials/NumberInput";
import { built, isFormula } from "../state/run";
import { options } from "../ui/Select";
import { Choice, Field } from "./fields";
import {
  changeForm,
  chooseObjective,
  fitsForm,
  form,
  GROUPS,
  type Group,
  OBJECTIVES,
  type OfferedKind,
  offered,
  type Part,
} from "./form";

const HINTS: Record<Part, string> = {
  target: "A label in quotes, or a condition on the variables",
  through: "Only paths that stay in these states until the target count",
  request: "After each visit to these states, the response must come",
  steps: "The most steps that count",
  discount: "The weight of each step against the one before, from 0 to 1; without a horizon, below 1",
};

const opposite = (aim: Aim): Aim => (aim === "max" ? "min" : "max");

function ObjectiveGroup({ group }: { group: Group }): JSX.Element {
  const kinds = Object.entries(OBJECTIVES).filter(([, objective]) => objective.group === group);
  return <optgroup label={GROUPS[group]}>{options(Object.fromEntries(kinds))}</optgroup>;
}

interface PartProps {
  part: Part;
  label: string;
  hint?: string;
  /** What it means to leave it empty, if it may be. */
  empty?: string;
}

const OBJECTIONS: Partial<Record<Part, (typed: TypedNumber) => string | undefined>> = {
  steps: (typed) => (typed.value < 0 ? "The number of steps cannot be negative." : wholeNumber(typed)),
  discount: ({ value }) => {
    if (form.value.objective !== "discounted")
      return value >= 0 && value <= 1 ? undefined : "The discount must be from 0 to 1.";
    return value >= 0 && value < 1 ? undefined : "The discount must be at least 0 and below 1.";
  },
};

function NumberPart({ id, part, empty }: PartProps & { id: string }): JSX.Element {
  return (
    <NumberInput
      id={id}
      class="code"
      text={form.value[part] ?? ""}
      placeholder={empty}
      objection={OBJECTIONS[part]}
      isAlsoAllowed={(text) => (text === "" ? empty !== undefined : isExpressionOfModel(text))}
      onChange={(_, text) => changeForm({ [part]: text })}
    />
  );
}

function StatesPart({ id, part, empty }: PartProps & { id: string }): JSX.Element {
  const labels = useId();
  return (
    <>
      <input
        id={id}
        class="code"
        value={form.value[part] ?? ""}
        placeholder={empty}
        list={labels}
        autocomplete="off"
        spellcheck={false}
        onInput={({ currentTarget }) => changeForm({ [part]: currentTarget.value })}
      />
      <datalist id={labels}>
        {built.value?.labels.slice(0, 100).map((name) => (
          <option key={name} value={`"${name}"`} />
        ))}
      </datalist>
    </>
  );
}

function PartField(props: PartProps): JSX.Element {
  const Control = props.part in OBJECTIONS ? NumberPart : StatesPart;
  return (
    <Field label={props.label} hint={props.hint ?? HINTS[props.part]} class={`field-${props.part}`}>
      {(id) => <Control id={id} {...props} />}
    </Field>
  );
}

function RewardChoice(): JSX.Element | null {
  const names = built.value?.rewards ?? [];
  if (names.length < 2) return null;
  const { rewards = 1 } = form.value;
  const position = typeof rewards === "number" ? rewards - 1 : names.indexOf(rewards);
  return (
    <Choice
      label="Rewards"
      value={String(position)}
      onChoose={(chosen) => changeForm({ rewards: names[Number(chosen)] || Number(chosen) + 1 })}
    >
      {options(names.map((name, index) => [String(index), name || `number ${index + 1}`]))}
    </Choice>
  );
}

/** A query may leave aims out; the controls show what is then meant, and write both. */
export function Aims({ withAgent = true }: { withAgent?: boolean }): JSX.Element {
  const isChain = built.value?.isChain ?? false;
  const { agent: first = "max", environment: second } = form.value;
  const environment = second ?? (isChain ? first : opposite(first));
  const isAgainst = environment !== first;
  const role = (aim: Aim) =>
    isChain ? (aim === "max" ? "maximises" : "minimises") : aim === first ? "best case" : "worst case";
  return (
    <>
      {withAgent && !isChain && (
        <Choice
          label="Agent"
          hint="The agent picks the actions"
          value={first}
          onChoose={(agent) => changeForm({ agent, environment: isAgainst ? opposite(agent) : agent })}
        >
          <option value="max">maximises</option>
          <option value="min">minimises</option>
        </Choice>
      )}
      <Choice
        label="Environment"
        hint="The environment picks each distribution from its set"
        value={environment}
        onChoose={(aim) =>
          changeForm(isChain ? { agent: aim, environment: undefined } : { agent: first, environment: aim })
        }
      >
        {options((["min", "max"] as const).map((aim) => [aim, isChain ? role(aim) : `${aim}: ${role(aim)}`]))}
      </Choice>
    </>
  );
}

/** The controls cannot show most formulas, and then only offer to start again. */
const WRITTEN = "written";

export function ObjectiveControls(): JSX.Element {
  const { parts, optional, hints, group } = OBJECTIVES[offered(form.value.objective)];
  const isWritten = isFormula.value && !fitsForm.value;
  const objective = (
    <Choice<OfferedKind | typeof WRITTEN>
      label="Objective"
      class={group === "endless" ? "is-endless" : undefined}
      value={isWritten ? WRITTEN : offered(form.value.objective)}
      onChoose={(kind) => kind !== WRITTEN && chooseObjective(kind)}
    >
      {isWritten && <option value={WRITTEN}>As written</option>}
      <ObjectiveGroup group="probability" />
      <ObjectiveGroup group="endless" />
      <ObjectiveGroup group="reward" />
    </Choice>
  );
  if (isWritten) return <>{objective}</>;
  return (
    <>
      {objective}
      {group === "reward" && <RewardChoice />}
      {(Object.entries(parts) as [Part, string][]).map(([part, label]) => (
        <PartField key={part} part={part} label={label} hint={hints?.[part]} empty={optional?.[part]} />
      ))}
      <Aims />
    </>
  );
}
