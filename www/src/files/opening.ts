import type { DecodedFile, Recognised, SourceFile } from "rmdp";
import { proofRequest } from "../proof/request";
import { concealed, readOnly } from "../state/modes";
import { givePolicy, setPins } from "../state/pins";
import { frame, isFormula, isStandIn, refusal, whilePending } from "../state/run";
import { edit, openWorkspace, withPlainLineBreaks, workspace } from "../state/workspace";
import { interceptFiles } from "../teaching";
import { dismissErrors, notify } from "../ui/notices";
import { count } from "../ui/numbers";
import { describeMistake } from "../ui/text";
import { Refusal, request } from "../worker/client";

// What becomes of a file, whether it was chosen, dropped or pasted.

export type ReadFile = DecodedFile & { recognised?: Recognised };

export async function decode(file: File): Promise<ReadFile> {
  const decoded = await request("decode", file).catch((error: Error) => {
    const remedy = error instanceof Refusal ? error.problems[0]?.suggestion : undefined;
    throw new Error(`${file.name} cannot be opened: ${error.message}${remedy ? `; ${remedy}` : ""}`);
  });
  if (!decoded) throw new Error(`${file.name} cannot be read. If it is a folder, choose the files in it.`);
  return decoded;
}

/** The text of the policy that a file is, if it is one. */
export function policyIn({ name, text, isPolicy, recognised }: ReadFile): SourceFile | undefined {
  if (recognised?.is === "policy") return { name, text: recognised.text };
  return isPolicy ? { name, text } : undefined;
}

async function playPolicy({ name, text }: SourceFile): Promise<void> {
  if (concealed.peek()) throw new Error("It would give the exercise's answer away.");
  if (!frame.peek() || refusal.peek()?.of === "model") throw new Error("Open its model first, with no mistakes.");
  const { extra, pins, warnings } = await request("describePolicy", text);
  // Pins could not keep the warnings beside the value.
  if (extra || warnings.length > 0 || isFormula.peek()) {
    givePolicy({ name, text });
    notify(`${name} is played as it is written${extra ? `, with ${extra}` : ""}.`);
  } else {
    setPins(pins);
    notify(`Pinned ${count(pins.length, "action")} from ${name}.`);
  }
}

/** A policy belongs to the model that is already open, and never replaces it unasked. */
export async function tryPolicy(policy: SourceFile, asGiven: string): Promise<void> {
  await playPolicy(policy).catch((error: Error) => {
    const problem = error instanceof Refusal ? error.problems[0] : undefined;
    // A heading may have been added above.
    const placed = problem && policy.text !== asGiven ? { ...problem, place: undefined } : problem;
    const cause = placed ? `does not fit this model. ${describeMistake(placed)}` : `cannot be tried. ${error.message}`;
    notify(`${policy.name} looks like a policy, but ${cause.replaceAll("`", '"')}`, {
      isError: true,
      action: { label: "Open as a model", run: () => openWorkspace({ files: [{ ...policy, text: asGiven }] }) },
    });
  });
}

/** So does a certificate, with the query that is asked. */
function checkCertificate({ name, text }: DecodedFile): void {
  if (!frame.peek() || isStandIn.peek() || concealed.peek())
    throw new Error(`${name} is a certificate. Open its model and query first.`);
  proofRequest.value = { kind: "certificate", text };
}

/** And so do properties, labels and rewards. They come right after it, so that their first property is asked. */
export function addToModel(added: SourceFile[], haveProperties: boolean): void {
  if (readOnly.peek()) throw new Error("Nothing can be added to the model of this exercise.");
  const { files, query } = workspace.peek();
  const kept = files.filter(({ name }) => !added.some((file) => file.name === name));
  edit({ files: kept.toSpliced(1, 0, ...added.map(withPlainLineBreaks)), query: haveProperties ? "" : query });
}

export async function openDecoded(decoded: ReadFile[]): Promise<void> {
  const certificate = decoded.find(({ isCertificate }) => isCertificate);
  if (certificate && decoded.length > 1) throw new Error(`Open the model first, and then ${certificate.name} alone.`);
  if (certificate) return checkCertificate(certificate);

  const [policy, another] = decoded.filter(policyIn);
  if (another) throw new Error(`${policy?.name} and ${another.name} both look like policies. Open one at a time.`);
  const given = policy && policyIn(policy);
  const others = decoded.filter((file) => file !== policy);
  const areProperties = ({ syntax, recognised }: ReadFile): boolean =>
    syntax === "properties" || recognised?.is === "properties" || recognised?.is === "query";
  const isModel = (file: ReadFile): boolean => file.isModel && !areProperties(file);
  const files = others
    .toSorted((a, b) => Number(isModel(b)) - Number(isModel(a)))
    .map((file) => ({ name: file.isModel && !isModel(file) ? `${file.name}.props` : file.name, text: file.text }));

  if (others.some(isModel)) return openWorkspace({ files, policy: given ?? null });
  if (given) await tryPolicy(given, policy.text);
  if (files.length > 0) addToModel(files, others.some(areProperties));
}

/** Does some opening, and says why if it fails. */
export function tryOpening(work: () => Promise<unknown>): Promise<unknown> {
  dismissErrors();
  return whilePending(work().catch((error: Error) => notify(error.message, { isError: true })));
}

export function openFiles(chosen: File[]): Promise<unknown> {
  return tryOpening(async () => {
    if (chosen.length === 0 || (await interceptFiles(chosen))) return;
    await openDecoded(await Promise.all(chosen.map(decode)));
  });
}
