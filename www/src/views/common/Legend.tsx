import type { ComponentChildren, JSX } from "preact";

export function Legend({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <ul class="view-legend small-print" aria-label="Legend">
      {children}
    </ul>
  );
}

/** One entry of a legend. `sample` is drawn in a box of 24 × 14. */
export function Key({ sample, children }: { sample: JSX.Element; children: ComponentChildren }): JSX.Element {
  return (
    <li>
      <svg viewBox="0 0 24 14" aria-hidden="true">
        {sample}
      </svg>
      {children}
    </li>
  );
}
