import type { ComponentChildren, JSX } from "preact";
import { Icon } from "../ui/Icon";

/** How far a result can be trusted, with a tick or a warning. */
export function Remark({ isGood, children }: { isGood: boolean; children: ComponentChildren }): JSX.Element {
  return (
    <p class={isGood ? "verdict verdict-good" : "verdict verdict-short"}>
      <Icon name={isGood ? "check" : "warning"} />
      <span>{children}</span>
    </p>
  );
}
