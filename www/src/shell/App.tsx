import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { UndoButtons } from "../controls/UndoButtons";
import { isDrawing, NewButton } from "../drawing";
import { ExportMenu } from "../files/ExportMenu";
import { DropZone, OpenButton } from "../files/Open";
import { isPresenting, Presentation, PresentButton } from "../presenting";
import { isWelcome } from "../sharing/current";
import { embedded } from "../state/modes";
import { busy } from "../state/run";
import { undoHistory } from "../state/undo";
import { HelpButton, Lesson, LibraryMenus, ShareButton } from "../teaching";
import { Notices } from "../ui/notices";
import { PanelsMenu } from "./PanelsMenu";
import { Welcome } from "./Welcome";
import { Workbench } from "./Workbench";
import "./shell.css";

/** Tests and the benchmark wait for this to be false. */
const isBusy = computed(() => String(busy.value));

function Header(): JSX.Element {
  return (
    <header class="app-header row-wrapping">
      <h1 class="row brand">
        <img src="icon.svg" alt="" />
        rmdp
      </h1>
      <a class="header-link" href="#course">
        Course
      </a>
      <LibraryMenus />
      <NewButton />
      <OpenButton />
      {/* A drawing has them on its paper, where a phone keeps them in sight. */}
      {!isDrawing() && <UndoButtons history={undoHistory} />}
      <p class="tagline small-print">Robust Markov decision processes, solved with true bounds</p>
      <PanelsMenu />
      <PresentButton />
      <ShareButton />
      <ExportMenu />
      <HelpButton />
    </header>
  );
}

function Playground(): JSX.Element {
  return (
    <>
      {embedded.value ? (
        <header class="visually-hidden">
          <h1>rmdp</h1>
        </header>
      ) : (
        <Header />
      )}
      {isWelcome.value && !embedded.value && <Welcome />}
      <Lesson />
      <Workbench />
    </>
  );
}

export function App(): JSX.Element {
  return (
    <div class="app" data-busy={isBusy}>
      {isPresenting.value ? <Presentation /> : <Playground />}
      <Notices />
      <DropZone />
    </div>
  );
}
