import type { JSX } from "preact";
import type { Enclosure, Explanation, Ranking } from "rmdp";
import { hasOwnPolicy, ownPolicy } from "../../state/pins";
import { run } from "../../state/run";
import { useAnalysis } from "../../state/useAnalysis";
import { Enclosed } from "../../ui/Enclosed";
import { formatNumber } from "../../ui/numbers";
import { ProblemText } from "../../ui/ProblemText";
import { StateLink } from "../study/StateLink";
import { Waiting } from "../study/Waiting";

/** A bar for one of several amounts. It only repeats the number beside it. */
function Meter({ amount, among }: { amount: number; among: number[] }): JSX.Element {
  const share = Math.abs(amount) / Math.max(...among.filter(Number.isFinite).map(Math.abs));
  return (
    <td class="meter-cell">
      <span class="meter" style={{ width: `${100 * Math.min(1, Number.isFinite(amount) ? share || 0 : 1)}%` }} />
    </td>
  );
}

function Gap({ found: { guarantee, nominal, withMoreData, reasons } }: { found: Explanation }): JSX.Element {
  const isLearnt = run.value?.guarantee !== undefined;
  const hasConfidence = run.value?.hasConfidence ?? false;
  const learnt = hasConfidence ? "Guaranteed by this data" : "Worst case, with no guarantee";
  const rows: [string, Enclosure][] = [
    [isLearnt ? learnt : "Guaranteed", guarantee],
    ...withMoreData.map(([factor, value]): [string, Enclosure] => [`With ${factor} times the data`, value]),
    [isLearnt ? "If the frequencies were exact" : "In the middle of each set", nominal],
  ];
  return (
    <>
      <table class="study-table" aria-label="From the guarantee to the nominal value">
        <tbody>
          {rows.map(([title, value]) => (
            <tr key={title}>
              <th scope="row">{title}</th>
              <td>
                <Enclosed value={value} />
              </td>
              <Meter amount={value.lower} among={rows.map(([, other]) => other.lower)} />
            </tr>
          ))}
        </tbody>
      </table>
      {withMoreData.length > 0 && hasConfidence && (
        <p>
          The guarantee is no forecast. It holds even if every action is as bad as the data still allows, all at once.
          The rows for more data suppose the same frequencies.
        </p>
      )}
      {isLearnt && !hasConfidence && <p>{run.value?.guarantee}</p>}
      {reasons.length > 0 && (
        <ul aria-label="Reasons">
          {reasons.map((message) => (
            <li key={message}>
              <ProblemText problem={{ message }} />
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

function Actions({ found: { actions } }: { found: Ranking }): JSX.Element {
  const areCounted = actions.some(({ observations }) => observations !== undefined);
  return (
    <table class="study-table" aria-label="Actions by what their uncertainty costs">
      <thead>
        <tr>
          <th>State</th>
          <th>Action</th>
          {areCounted && <th>Seen</th>}
          <th colSpan={2}>Estimated gain</th>
        </tr>
      </thead>
      <tbody>
        {actions.map(({ at, gain, observations, isPlayed, isLeanedOn }) => (
          <tr key={`${at.state} ${at.action}`}>
            <td>
              <StateLink at={at} />
            </td>
            <td>
              {at.action} {isPlayed && <span class="small-print">{isLeanedOn ? "taken on trust" : "in use"}</span>}
            </td>
            {areCounted && <td>{observations?.toLocaleString("en")}</td>}
            <td class="study-number">≈ {formatNumber(gain, 2)}</td>
            <Meter amount={gain} among={actions.map((other) => other.gain)} />
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Why the guarantee is not the nominal value, and where more data would help. */
export function MoreDataView(): JSX.Element {
  const gap = useAnalysis({ kind: "explanation", ...ownPolicy.value });
  const isExplained = !gap.isBusy && gap.found !== undefined;
  const ranking = useAnalysis({ kind: "ranking", ...ownPolicy.value }, isExplained);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div class="study stack scrolling" tabIndex={0}>
      <Waiting outcome={gap} doing="Finding what the doubt costs" />
      {gap.found && (
        <div class="study-text" aria-busy={gap.isBusy}>
          <h2>What the doubt costs{hasOwnPolicy.value && ", with your own policy"}</h2>
          <Gap found={gap.found} />
        </div>
      )}
      {isExplained && <Waiting outcome={ranking} doing="Ranking the actions, with a solve for each" />}
      {gap.found && ranking.found && (
        <div class="study-text" aria-busy={ranking.isBusy}>
          <h2>Where more data would help</h2>
          {ranking.found.actions.length > 0 && <Actions found={ranking.found} />}
          <p class="small-print">{ranking.found.method}</p>
        </div>
      )}
    </div>
  );
}
