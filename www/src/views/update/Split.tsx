import type { JSX } from "preact";
import { formatShare } from "../common/text";
import type { ShownUpdate } from "../common/useUpdate";
import { NewBound } from "./Conclusion";

function Bar({ share, player }: { share: number; player: string }): JSX.Element {
  return (
    <td class="share">
      <span class={`share-bar ${player}`} style={{ width: `${100 * Math.min(1, share)}%` }} />
      {formatShare(share)}
    </td>
  );
}

/** How the environment splits a budget that the actions share, and how the agent draws. */
export function Split({ update }: { update: ShownUpdate }): JSX.Element {
  const rows = update.actions.flatMap(({ name, share: [chance = 0, budget = 0] = [] }) =>
    chance > 0 || budget > 0 ? { name, chance, budget } : [],
  );
  return (
    <table class="sums split" aria-label="The shared budget">
      <thead>
        <tr>
          <td />
          <th scope="col" class="picked-text">
            Share of the budget
          </th>
          <th scope="col" class="chosen-text">
            Drawn with
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ name, chance, budget }) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <Bar share={budget} player="environment" />
            <Bar share={chance} player="agent" />
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function WhySplit({ update }: { update: ShownUpdate }): JSX.Element {
  const drawn = update.actions.filter(({ share: [chance = 0] = [] }) => chance > 0);
  const [best, way] = update.agent === "max" ? ["largest", "down"] : ["smallest", "up"];
  return (
    <p class="conclusion">
      The <span class="picked-text">environment</span> must split one budget before it sees the action, so it pushes the{" "}
      {best} sums {way} as far as it can.{" "}
      {drawn.length > 1 ? (
        <>
          They end up equal. An action played for sure would get the whole budget, so the agent{" "}
          <b class="chosen-text">draws</b>, most often the one that is hardest to push. That gives{" "}
        </>
      ) : (
        <>
          No draw does better here than <b class="chosen-text">{drawn[0]?.name}</b> for sure:{" "}
        </>
      )}
      <NewBound update={update} />
      {update.isStepBounded && " The successors' bounds are those for one step fewer."}
    </p>
  );
}
