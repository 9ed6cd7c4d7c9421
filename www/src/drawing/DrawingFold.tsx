import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { onDemand } from "../ui/onDemand";
import type { DrawingFieldProps } from "./DrawingField";
import "./fold.css";

const DrawingField = onDemand<DrawingFieldProps>(async () => (await import("./DrawingField")).DrawingField);

/** Offers a drawing beside a field for a model's text. Nothing of it is loaded until it is opened. */
export function DrawingFold(props: DrawingFieldProps): JSX.Element {
  const [wasOpened, setOpened] = useState(false);
  return (
    <details class="drawing-fold" onToggle={() => setOpened(true)}>
      <summary>Change it in a drawing</summary>
      {wasOpened && <DrawingField {...props} />}
    </details>
  );
}
