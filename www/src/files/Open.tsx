import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { DropTarget, FileButton } from "../ui/files";
import { openFiles } from "./opening";
import { listenForPastes } from "./paste";
import { followUndo } from "./replacing";

export function OpenButton(): JSX.Element {
  const title =
    "Open .rmdp, JSON, CSV, .xlsx, .ods, PRISM, JANI, DRN, UMB or explicit files, or drop them on the page.";
  return (
    <FileButton class="quiet" title={title} multiple onFiles={openFiles}>
      Open
    </FileButton>
  );
}

/** Takes what is dropped or pasted anywhere on the page. */
export function DropZone(): JSX.Element {
  useEffect(listenForPastes, []);
  useEffect(followUndo, []);
  return (
    <DropTarget title="Drop to open" opensFolders={false} onFiles={openFiles}>
      A model with the files that go with it, properties, a table of observations, a policy to try, or a certificate.
    </DropTarget>
  );
}
