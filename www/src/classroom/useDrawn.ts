import { useEffect, useState } from "preact/hooks";

const LOOK_MILLISECONDS = 200;
const PATIENCE_MILLISECONDS = 30_000;
const AT_WORK = "[aria-busy=true], [data-busy=true], progress";

/** What a figure shows, or undefined while any of it is being solved or laid out. */
function pictureIn(figure: Element): string | undefined {
  const inner = figure.querySelector("iframe")?.contentDocument;
  const isDrawn = figure.matches("[data-ready=true]") && inner && !inner.querySelector(AT_WORK);
  return isDrawn ? inner.body.innerHTML : undefined;
}

/** Whether the formulas and their fonts have come and every figure has come to rest, or has had long enough to. */
export function useDrawn(paper: { current: HTMLElement | null }, inputs: unknown[]): "drawing" | "drawn" | "late" {
  const [state, setState] = useState<"drawing" | "drawn" | "late">("drawing");
  useEffect(() => {
    const start = Date.now();
    let last: (string | undefined)[] = [];
    setState("drawing");
    const timer = setInterval(() => {
      const pictures = [...(paper.current?.querySelectorAll("figure") ?? [])].map(pictureIn);
      const isAtRest = pictures.every((picture, index) => picture !== undefined && picture === last[index]);
      last = pictures;
      const isTypeset = !paper.current?.querySelector(AT_WORK) && document.fonts.status === "loaded";
      if (isAtRest && isTypeset) {
        setState("drawn");
        clearInterval(timer);
      } else if (Date.now() - start > PATIENCE_MILLISECONDS) setState("late");
    }, LOOK_MILLISECONDS);
    return () => clearInterval(timer);
  }, inputs);
  return state;
}
