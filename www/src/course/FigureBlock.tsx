import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Figure } from "rmdp";
import { DEFAULT_WORKSPACE, splitUncertainty, type Workspace } from "../state/workspace";
import { Blocks } from "./Blocks";
import { useLink } from "./useLink";

// The page's state belongs to its window, so each figure is the page itself in a frame. Frames load one after another,
// and all of them, so that the lesson can be printed. One that the reader nears does not wait for its turn.

/** A frame that says nothing for this long no longer holds up the others. */
const PATIENCE_MILLISECONDS = 5000;

let queue: Promise<unknown> = Promise.resolve();

function settingsOf(figure: Figure): Partial<Workspace> {
  return {
    files: [{ name: figure.modelName, text: figure.model }],
    query: figure.query,
    uncertainty: splitUncertainty(figure.uncertainty),
    algorithm: figure.algorithm,
    epsilon: figure.precision ?? DEFAULT_WORKSPACE.epsilon,
    treatEndComponents: figure.treatsEndComponents,
    selectedState: figure.state ?? null,
    step: figure.step ?? null,
    tabs: Object.fromEntries(figure.views),
  };
}

function partsOf({ panels, controls, sliders }: Figure): string[] {
  return [...panels, ...controls, ...sliders.map(({ constant, from, to, by }) => [constant, from, to, by].join(":"))];
}

function Frame({ link, title }: { link?: string; title: string }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [isDue, setDue] = useState(false);
  useEffect(() => {
    const element = holder.current as HTMLElement;
    let settle = (): void => {};
    const settled = new Promise<void>((resolve) => {
      settle = () => resolve();
    });
    element.addEventListener("ready", settle);
    queue = queue.then(() => {
      setDue(true);
      setTimeout(settle, PATIENCE_MILLISECONDS);
      return settled;
    });
    const observer = new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && setDue(true), {
      rootMargin: "200px",
    });
    observer.observe(element);
    return () => {
      observer.disconnect();
      settle();
    };
  }, []);
  return (
    <div ref={holder} class="lesson-frame">
      {isDue && link && <iframe key={link} src={link} title={title} data-fit />}
    </div>
  );
}

export function FigureBlock({
  figure,
  number,
  isUnsolved,
}: {
  figure: Figure;
  number: number;
  isUnsolved?: boolean;
}): JSX.Element {
  const link = useLink(settingsOf(figure), isUnsolved ? ["graph", "unsolved"] : partsOf(figure));
  return (
    <figure class="lesson-figure" data-id={figure.id}>
      <Frame link={link} title={`Figure ${number}`} />
      <figcaption>
        <b>Figure {number}.</b> <Blocks blocks={figure.caption} />
      </figcaption>
    </figure>
  );
}
