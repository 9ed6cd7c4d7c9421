import { render } from "katex";
import "katex/dist/katex.min.css";

/** Typesetting a longer source would hold up the page. */
const MAX_LENGTH = 2000;

/** Builds the formula from elements. Commands that link, load or style are off, and macros cannot run away. */
export function typeset(tex: string, element: HTMLElement, displayMode: boolean): void {
  if (tex.length > MAX_LENGTH) throw new Error(`A formula has at most ${MAX_LENGTH} characters.`);
  render(tex, element, { displayMode, trust: false, strict: "ignore", maxSize: 10, maxExpand: 200 });
}
