import type { JSX } from "preact";
import { Icon } from "../../ui/Icon";

export function Solved(): JSX.Element {
  return (
    <span class="solved">
      <Icon name="check" /> solved
    </span>
  );
}
