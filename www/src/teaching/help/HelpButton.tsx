import type { JSX } from "preact";
import { DialogButton } from "../../ui/Dialog";
import { onDemand } from "../../ui/onDemand";

const HelpDialog = onDemand(async () => (await import("./Help")).HelpDialog);

export function HelpButton(): JSX.Element {
  return (
    <DialogButton label="Help" class="quiet">
      {(close) => <HelpDialog onClose={close} />}
    </DialogButton>
  );
}
