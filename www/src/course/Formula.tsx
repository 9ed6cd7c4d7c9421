import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** A source of up to this length is kept on one line. */
const SHORT = 32;

const typesetter = signal<typeof import("./typeset") | null>(null);

/** Until it is loaded, and if it cannot be, formulas show their source. */
export async function loadTypesetter(): Promise<void> {
  typesetter.value ??= await import("./typeset").catch(() => null);
}

export function Formula({ tex, isDisplay }: { tex: string; isDisplay: boolean }): JSX.Element {
  const holder = useRef<HTMLSpanElement>(null);
  const loaded = typesetter.value;
  useLayoutEffect(() => {
    const element = holder.current as HTMLElement;
    element.textContent = tex;
    element.removeAttribute("title");
    if (!loaded) return void loadTypesetter();
    try {
      loaded.typeset(tex, element, isDisplay);
    } catch (error) {
      element.textContent = tex;
      element.title = (error as Error).message;
    }
    if (!isDisplay) return;
    // What scrolls must be reachable by keyboard, and what does not is no stop on the way.
    const observer = new ResizeObserver(() => {
      if (element.scrollWidth > element.clientWidth + 1) element.tabIndex = 0;
      else element.removeAttribute("tabindex");
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [tex, isDisplay, loaded]);
  return (
    <span
      ref={holder}
      aria-busy={!loaded}
      class={`formula ${isDisplay ? "formula-display" : tex.length > SHORT ? "is-long" : ""}`}
    />
  );
}
