import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { pinOf } from "../../state/pins";
import { Icon } from "../../ui/Icon";
import { formatNumber } from "../../ui/numbers";
import { cutApart } from "../common/names";
import { SideSwitch } from "../common/SideSwitch";
import { markedBound } from "../common/text";
import { type ShownAction, type ShownUpdate, useUpdate, whyFixed } from "../common/useUpdate";
import { SetPicture } from "../sets/SetPicture";
import { Conclusion } from "./Conclusion";
import { Split, WhySplit } from "./Split";
import { Sum } from "./Sum";
import "./update.css";

interface SumsProps {
  label: string;
  update: ShownUpdate;
  actions: ShownAction[];
  pictured?: ShownAction;
  onPicture: (name: string) => void;
}

function rowClass({ isWinner, share }: ShownAction): string | undefined {
  const chance = share?.[0] ?? 0;
  if (chance > 0 && chance < 1) return "drawn";
  return isWinner ? "winner" : undefined;
}

function Sums({ label, update, actions, pictured, onPicture }: SumsProps): JSX.Element {
  const names = cutApart(
    actions.map(({ name }) => name),
    14,
  );
  return (
    <table class="sums" aria-label={label}>
      <tbody>
        {actions.map((action, at) => (
          <tr key={action.name} class={rowClass(action)}>
            <th scope="row">
              <button
                type="button"
                title={`Show the set of ${action.name}`}
                aria-pressed={action === pictured}
                onClick={() => onPicture(action.name)}
              >
                {names[at]}
                {rowClass(action) && <Icon name="check" />}
                {rowClass(action) && <span class="visually-hidden"> ({action.share ? "played" : "the winner"})</span>}
              </button>
              {pinOf(update.name) === action.name && <small class="pinned-text">⚑ pinned</small>}
            </th>
            <td>
              <Sum action={action} update={update} />
            </td>
            <td class="total">
              = <b>{formatNumber(action.value)}</b>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Update({ update }: { update: ShownUpdate }): JSX.Element {
  const { actions, side } = update;
  const [opened, setOpened] = useState<string>();
  const pictured = actions.find(({ name }) => name === opened) ?? actions.find(({ isWinner }) => isWinner);
  const shared = { update, pictured, onPicture: setOpened };
  const [byBias = [], byBound = []] = [true, false].map((is) => actions.filter(({ isOverBias }) => isOverBias === is));
  const sharesBudget = actions.some(({ share }) => share);
  return (
    <>
      {sharesBudget && <Split update={update} />}
      {byBias.length > 0 ? (
        <>
          <p class="conclusion">
            The bounds above are on the <b>gain</b>, the reward per step in the long run. Among actions that keep it,
            the <b>bias</b> decides: the head start that a state gives.
          </p>
          <Sums label="Reward plus bias" actions={byBias} {...shared} />
        </>
      ) : (
        <Sums label={`Bellman update of the ${side} bound`} actions={byBound} {...shared} />
      )}
      {sharesBudget ? <WhySplit update={update} /> : <Conclusion update={update} />}
      {byBias.length > 0 && byBound.length > 0 && (
        <>
          <p class="conclusion">The other actions can lead to another gain, and are judged by that:</p>
          <Sums label={`The ${side} bound on the gain of the other actions`} actions={byBound} {...shared} />
        </>
      )}
      {pictured && <SetPicture key={pictured.name} action={pictured} update={update} />}
    </>
  );
}

/** The Bellman update of the selected state, with the numbers filled in. */
export function SelectedState(): JSX.Element | null {
  const update = useUpdate();
  if (!update) return null;
  return (
    <div class="selected-state">
      <header class="row-wrapping">
        <h2 class="clipped" title={update.name}>
          {update.name}
        </h2>
        <span class="lower">{markedBound(update.lower, "lower")}</span>
        <span class="upper">{markedBound(update.upper, "upper")}</span>
        {update.actions.length > 0 && <SideSwitch />}
      </header>
      {update.actions.length > 0 ? <Update key={update.state} update={update} /> : <p>{whyFixed(update)}</p>}
    </div>
  );
}
