import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Aim, TriedPick } from "rmdp";
import { formatNumber } from "../../ui/numbers";
import { formatProbability, isExact } from "../common/text";
import type { ShownAction } from "../common/useUpdate";
import { withProbability } from "./marks";
import type { OwnPick } from "./useOwnPick";

interface ControlsProps {
  action: ShownAction;
  environment: Aim;
  own: OwnPick;
}

function verdict({ value, isBest }: TriedPick, best: number, environment: Aim): string {
  const [low, lower] = environment === "min" ? ["low", "lower"] : ["high", "higher"];
  if (isBest) return `Your pick is worth ${formatNumber(value)}: as ${low} as the set allows.`;
  const digits = [4, 6, 9].find((digits) => formatNumber(value, digits) !== formatNumber(best, digits));
  return `Your pick is worth ${formatNumber(value, digits)}. The environment gets ${lower}: ${formatNumber(best, digits)}.`;
}

/** What the reader's pick is worth, and a slider for each of its probabilities. */
export function OwnPickControls({ action, environment, own }: ControlsProps): JSX.Element {
  const { name, successors } = action;
  const { tried } = own;
  const host = useRef<HTMLDivElement>(null);
  // The button that was pressed goes, so the focus moves to what takes its place.
  const wasPressed = useRef(false);
  useEffect(() => {
    if (wasPressed.current) host.current?.querySelector<HTMLElement>("input, button")?.focus();
    wasPressed.current = false;
  }, [tried === undefined]);

  function press(): void {
    wasPressed.current = true;
    if (tried) own.drop();
    else void own.keep(successors.map(({ centre, range }) => centre ?? (range[0] + range[1]) / 2));
  }

  return (
    <div ref={host} class="own-pick">
      {tried && (
        <div class="dials">
          {successors.map(({ name: successor, range }, at) => {
            const probability = tried.distribution[at] ?? 0;
            return (
              <div key={successor} class="dial">
                <span class="clipped" aria-hidden="true">
                  {successor}
                </span>
                <input
                  type="range"
                  aria-label={`Your pick for ${name}: ${successor}`}
                  aria-valuetext={formatProbability(probability)}
                  min={range[0]}
                  max={range[1]}
                  step="any"
                  value={probability}
                  disabled={isExact(range)}
                  onInput={({ currentTarget }) =>
                    own.keep(withProbability(action, tried.distribution, at, currentTarget.valueAsNumber))
                  }
                />
                <span class="own-probability">{formatProbability(probability < 1e-6 ? 0 : probability)}</span>
              </div>
            );
          })}
        </div>
      )}
      <p class={tried?.isBest ? "own-verdict is-best" : "own-verdict"} aria-live="polite">
        {tried ? verdict(tried, action.value, environment) : "Drag inside the set to play the environment."}
      </p>
      <button type="button" aria-label={`${tried ? "Clear" : "Try"} your pick for ${name}`} onClick={press}>
        {tried ? "Clear" : "Try your pick"}
      </button>
    </div>
  );
}
