import { effect } from "@preact/signals";
import { render } from "preact";
import { startReadingQueries } from "../controls/form";
import { listenForShortcuts } from "../controls/shortcuts";
import { screen } from "../sharing/current";
import { open, startVisit } from "../sharing/visit";
import { startEngine } from "../state/engine";
import { concealed, isFigure, readOnly } from "../state/modes";
import { startPlayback } from "../state/playback";
import { busy } from "../state/run";
import { startHistory } from "../state/undo";
import { FigurePage } from "./FigurePage";

/** A lesson's frame takes the height of its figure, and tells the lesson when the first run is in. */
function fit(frame: HTMLElement, root: HTMLElement): void {
  root.classList.add("is-fitted");
  new ResizeObserver(() => {
    const height = Math.ceil(root.getBoundingClientRect().height);
    frame.style.height = `${height}px`;
    frame.style.setProperty("--height", String(height));
    frame.style.setProperty("--width", String(innerWidth));
  }).observe(root);
  effect(() => {
    if (busy.value) return;
    frame.closest("figure")?.setAttribute("data-ready", "true");
    frame.dispatchEvent(new Event("ready", { bubbles: true }));
  });
}

/** Shows the screen of the address as a single figure. */
export async function showFigure(root: HTMLElement, parts: string[]): Promise<void> {
  if (frameElement?.closest(".on-paper")) document.documentElement.classList.add("on-paper");
  await startVisit();
  const first = screen.peek();
  isFigure.value = true;
  concealed.value = parts.includes("unsolved");
  readOnly.value = !["editor", "editing", "drawing"].some((part) => parts.includes(part));
  startEngine();
  startHistory();
  startPlayback();
  startReadingQueries();
  if (parts.includes("steps")) listenForShortcuts();
  render(<FigurePage parts={parts} onRestart={() => open(first)} />, root);
  // Null in a frame of another site.
  if (frameElement?.hasAttribute("data-fit")) fit(frameElement as HTMLElement, root);
}
