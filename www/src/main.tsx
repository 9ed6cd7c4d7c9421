import "./styles/tokens.css";
import "./styles/base.css";
import "./ui/ui.css";
import { render } from "preact";
import { startReadingQueries } from "./controls/form";
import { listenForShortcuts } from "./controls/shortcuts";
import { isDrawing } from "./drawing";
import { figureParts, pageAddress } from "./sharing/routes";
import { App } from "./shell/App";
import { startEngine } from "./state/engine";
import { startPlayback } from "./state/playback";
import { startHistory } from "./state/undo";
import { warmUpWhenIdle } from "./state/warmUp";
import { start } from "./teaching";

const root = document.getElementById("app") as HTMLElement;

async function showPlayground(): Promise<void> {
  await start();
  startEngine();
  startHistory();
  startPlayback();
  warmUpWhenIdle(isDrawing);
  startReadingQueries();
  listenForShortcuts();
  render(<App />, root);
}

function sayNotLoaded(): void {
  const message = "This part of the site could not be loaded. Check the connection, and reload the page.";
  render(<p role="alert">{message}</p>, root);
}

const parts = figureParts();
if (pageAddress()) void import("./pages").then(({ showPages }) => showPages(root), sayNotLoaded);
else if (parts) void import("./figure").then(({ showFigure }) => showFigure(root, parts), sayNotLoaded);
else void showPlayground();
