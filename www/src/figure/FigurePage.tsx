import { computed } from "@preact/signals";
import type { JSX } from "preact";
import type { Slider } from "rmdp";
import { PopOutButton, ShareDialog } from "../sharing/Share";
import { busy, model, refusal } from "../state/run";
import { Notices } from "../ui/notices";
import { ProblemText } from "../ui/ProblemText";
import { ConstantSlider } from "./ConstantSlider";
import { EmbedButton } from "./EmbedButton";
import { CONTROLS, PANELS } from "./parts";
import "./figure.css";

const isBusy = computed(() => String(busy.value));

/** Reads `NAME:FROM:TO:BY`. */
function sliderOf(part: string): Slider[] {
  const [constant = "", ...numbers] = part.split(":");
  const [from = Number.NaN, to = Number.NaN, by = Number.NaN] = numbers.map(Number);
  return from < to && by > 0 ? [{ constant, from, to, by }] : [];
}

/** The panels and controls that `parts` names, and nothing else of the playground. */
export function FigurePage({ parts, onRestart }: { parts: string[]; onRestart: () => void }): JSX.Element {
  const known = parts.filter((part): part is keyof typeof PANELS => Object.hasOwn(PANELS, part));
  const panels = known.length > 0 ? known : (["graph"] as const);
  const controls = Object.entries(CONTROLS).filter(([name]) => parts.includes(name));
  const problem = refusal.value?.problems[0];
  return (
    <main class="app figure-page" data-busy={isBusy}>
      <h1 class="visually-hidden">A figure of rmdp</h1>
      <div class="figure-controls row-wrapping">
        {parts.flatMap(sliderOf).map((slider) => (
          <ConstantSlider key={slider.constant} {...slider} />
        ))}
        {controls.map(([name, Control]) => (
          <div key={name} class={`figure-control figure-${name}`}>
            <Control />
          </div>
        ))}
      </div>
      <div class="figure-panels">
        {panels.map((name) => {
          const Panel = PANELS[name];
          return (
            <section key={name} class={`stack figure-panel figure-${name}`} aria-label={name}>
              {(model.value || name === "editor" || name === "drawing") && <Panel />}
            </section>
          );
        })}
      </div>
      <footer class="row">
        <p role="alert">{problem && <ProblemText problem={problem} />}</p>
        <button type="button" onClick={onRestart}>
          Start again
        </button>
        <PopOutButton />
        <EmbedButton parts={parts} />
      </footer>
      <ShareDialog />
      <Notices />
    </main>
  );
}
