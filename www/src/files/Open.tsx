import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { DecodedFile } from "rmdp";
import { proofRequest } from "../proof/request";
import { concealed } from "../state/modes";
import { givePolicy, setPins } from "../state/pins";
import { frame, isFormula } from "../state/run";
import { openWorkspace, workspace } from "../state/workspace";
import { interceptFiles } from "../teaching";
import { DropTarget, FileButton } from "../ui/files";
import { notify } from "../ui/notices";
import { count } from "../ui/numbers";
import { describeProblem } from "../ui/text";
import { Refusal, request } from "../worker/client";
import { openPastedCells } from "./paste";

export const isOpeningFiles = signal(false);

async function decode(file: File): Promise<DecodedFile> {
  const decoded = await request("decode", file).catch((error: Error) => {
    throw new Error(`${file.name} cannot be opened: ${error.message}`);
  });
  if (!decoded) throw new Error(`${file.name} cannot be read. If it is a folder, choose the files in it.`);
  return decoded;
}

/** A policy belongs to the model that is already open. */
async function tryPolicy({ name, text }: DecodedFile): Promise<void> {
  const { extra, pins, warnings } = await request("describePolicy", text).catch((error: Error) => {
    const problem = error instanceof Refusal ? error.problems[0] : undefined;
    const line = problem?.place ? `Line ${problem.place.line}: ` : "";
    const cause = problem ? describeProblem(problem).replaceAll("`", '"') : error.message;
    throw new Error(`${name} looks like a policy, but does not fit this model. ${line}${cause}`);
  });
  if (extra || isFormula.peek()) {
    givePolicy({ name, text });
    notify(`${name} is played as it is written${extra ? `, with ${extra}` : ""}.`);
  } else {
    setPins(pins);
    for (const warning of warnings) notify(warning, { isError: true });
    notify(`Pinned ${count(pins.length, "action")} from ${name}.`);
  }
}

/** So does a certificate, with the query that is asked. */
function checkCertificate({ name, text }: DecodedFile): void {
  if (!frame.peek() || concealed.peek()) throw new Error(`${name} is a certificate. Open its model and query first.`);
  proofRequest.value = { kind: "certificate", text };
}

async function openFiles(chosen: File[]): Promise<void> {
  isOpeningFiles.value = true;
  try {
    if (chosen.length === 0 || (await interceptFiles(chosen))) return;
    const decoded = await Promise.all(chosen.map(decode));
    const certificate = decoded.find(({ isCertificate }) => isCertificate);
    if (certificate && decoded.length > 1) throw new Error(`Open the model first, and then ${certificate.name} alone.`);
    if (certificate) return checkCertificate(certificate);
    const [only] = decoded.length === 1 ? decoded : [];
    if (only?.isPolicy && frame.peek() && !concealed.peek()) return await tryPolicy(only);
    const files = decoded
      .toSorted((a, b) => Number(b.isModel) - Number(a.isModel))
      .map(({ name, text }) => ({ name, text }));
    if (decoded.some(({ isModel }) => isModel)) return openWorkspace({ files });

    // Properties, labels and rewards belong to the model that is already open.
    const present = workspace.peek();
    const kept = present.files.filter(({ name }) => !files.some((file) => file.name === name));
    const query = decoded.some(({ syntax }) => syntax === "properties") ? "" : present.query;
    openWorkspace({ ...present, files: [...kept, ...files], query, step: null });
  } catch (error) {
    notify((error as Error).message, { isError: true });
  } finally {
    isOpeningFiles.value = false;
  }
}

export function OpenButton(): JSX.Element {
  const title = "Open .rmdp, JSON, CSV, PRISM, JANI, DRN, UMB or explicit files. You can also drop them on the page.";
  return (
    <FileButton class="quiet" title={title} multiple onFiles={openFiles}>
      Open
    </FileButton>
  );
}

/** Takes files dropped and cells pasted anywhere on the page, before the editor can take them as text. */
export function DropZone(): JSX.Element {
  useEffect(() => {
    addEventListener("paste", openPastedCells, { capture: true });
    return () => removeEventListener("paste", openPastedCells, { capture: true });
  }, []);
  return (
    <DropTarget title="Drop to open" opensFolders={false} onFiles={openFiles}>
      A model with the files that go with it, a table of observations, a policy to try, or a certificate.
    </DropTarget>
  );
}
