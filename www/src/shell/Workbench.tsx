import { computed } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { Dials } from "../controls/Dials";
import { Method } from "../controls/Method";
import { QueryField, QuestionPanel } from "../controls/QuestionPanel";
import { Transport } from "../controls/Transport";
import { DRAWING_TAB, isDrawing } from "../drawing";
import { LearningControls } from "../editor/LearningControls";
import { SourcePanel } from "../editor/SourcePanel";
import { PlotPanel } from "../plot/PlotPanel";
import { ProofLine } from "../proof/ProofLine";
import { Beside } from "../result/Beside";
import { Result } from "../result/Result";
import { StepSentence } from "../result/StepSentence";
import { Wish } from "../result/Wish";
import { concealed, embedded } from "../state/modes";
import { isStandIn, model, refusal } from "../state/run";
import { StatesPanel } from "../table/StatesPanel";
import { isEnlarged, ModelViews } from "../views";
import { ALL_PANELS, isShown, type Panel, showPanels } from "./panels";
import { editorShare, Splitter } from "./Splitter";

const editorWidth = computed(() => `--editor-width: ${editorShare.value}vw`);

interface AreaProps {
  area: string;
  label: string;
  children: ComponentChildren;
}

function Toolbar({ area, label, children }: AreaProps): JSX.Element {
  return (
    <section class={`panel toolbar area-${area}`} aria-label={label}>
      {children}
    </section>
  );
}

/** A panel about the run, with a `promise` while there is none. While the text has a mistake, it keeps the last run, faded. */
function Output({ area, label, promise, children }: AreaProps & { promise: string }): JSX.Element {
  // Only the pictures have a use for a model whose question is refused.
  // A drawing needs no run, and says by itself what is wrong.
  const isDrawn = area === "views" && isDrawing();
  const isFilled = isDrawn || (model.value !== null && (!isStandIn.value || area === "views"));
  const isStale =
    !isDrawn && isFilled && refusal.value !== null && !(isStandIn.value && refusal.value.of === "question");
  return (
    <section class={`panel output area-${area}`} aria-label={label} inert={isStale}>
      {isFilled ? children : <p class="placeholder">{promise}</p>}
    </section>
  );
}

function AllControls(): JSX.Element {
  function showAll(): void {
    showPanels(ALL_PANELS, true);
    // This button goes, so the focus moves to what it has brought.
    requestAnimationFrame(() => document.querySelector<HTMLElement>(".area-question select")?.focus());
  }
  return (
    <button
      type="button"
      class="all-controls"
      title="The question, the method, the plot and the states"
      onClick={showAll}
    >
      All controls
    </button>
  );
}

/** An embedded page has no menu to bring a panel back, so it shows them all. */
function has(panel: Panel): boolean {
  if (isDrawing()) return panel === "question" && isShown(panel);
  return !concealed.value && (embedded.value || isShown(panel));
}

export function Workbench(): JSX.Element {
  const isOpen = !concealed.value;
  const hasSide = has("plot") || has("states");
  const hasQuestion = !isOpen || has("question");
  const isPlain = isOpen && !hasSide;
  const isLarge = isOpen && isEnlarged();
  const layout = isLarge ? "workbench-large" : isPlain ? "workbench-plain" : isOpen ? "" : "workbench-concealed";
  const dials = isOpen && (
    <Toolbar area="dials" label="Doubt and constants">
      <LearningControls />
      <Dials withKind={hasQuestion} />
    </Toolbar>
  );
  const areDialsBesideResult = isPlain || isLarge;
  const playback = isOpen && !isDrawing() && (
    <Toolbar key="run" area="run" label="Playback">
      <Transport />
      <StepSentence />
      {isPlain && <AllControls />}
    </Toolbar>
  );
  return (
    <main class={`workbench ${layout}`} style={editorWidth}>
      <div class="stack area-source">
        <section class="panel area-editor" aria-label="Source">
          <SourcePanel />
        </section>
        {!hasQuestion && (
          <Toolbar area="query" label="Question">
            <QueryField />
          </Toolbar>
        )}
        {!areDialsBesideResult && dials}
        {has("method") && (
          <Toolbar area="method" label="Method">
            <Method />
          </Toolbar>
        )}
      </div>
      <Splitter />
      {hasQuestion && (
        <Toolbar area="question" label="Question">
          <QuestionPanel />
        </Toolbar>
      )}
      {!isPlain && playback}
      <section class="panel area-result" aria-label="Answer">
        <Result inWords={isPlain} />
        <ProofLine />
        <Wish />
        <Beside withRoutes />
      </section>
      {areDialsBesideResult && dials}
      <Output area="views" label="Pictures" promise="The model's graph appears here.">
        <ModelViews drawing={DRAWING_TAB} />
      </Output>
      {isPlain && playback}
      {hasSide && (
        <div class="stack area-side">
          {has("plot") && (
            <Output area="plot" label="Convergence" promise="The bounds are plotted here as they close.">
              <PlotPanel />
            </Output>
          )}
          {has("states") && (
            <Output area="states" label="State by state" promise="Each state's bounds appear here.">
              {model.value && <StatesPanel model={model.value} />}
            </Output>
          )}
        </div>
      )}
    </main>
  );
}
