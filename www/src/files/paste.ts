import { editorListeners } from "../editor/pasting";
import { shownFile } from "../editor/shownFile";
import { concealed } from "../state/modes";
import { outline } from "../state/run";
import { edit, openWorkspace, workspace } from "../state/workspace";
import { interceptFiles } from "../teaching";
import { notify } from "../ui/notices";
import { addToModel, decode, openDecoded, openFiles, policyIn, type ReadFile, tryOpening } from "./opening";
import { isQuestionSet, NEW_NAME, replaceModel } from "./replacing";

// What is pasted goes where it belongs, wherever the focus is.

const PROPERTIES_NAME = "pasted.props";
const POLICY_NAME = "pasted-policy";
const NOTHING_KNOWN =
  "What you pasted is no whole model, table, property or policy. To add it to the model, paste it in the editor.";
const SAMPLED_ROWS = 20;

/** Whether a text is rows of cells under headings, as a spreadsheet copies them, and not code that has tabs. */
function areCells(text: string): boolean {
  const [header = [], ...rows] = text
    .split(/\r?\n/, SAMPLED_ROWS)
    .map((row) => row.split("\t"))
    .filter((cells) => cells.filter(Boolean).length > 1);
  const isHeading = (cell: string) => !/[=;{}#@]|\/\/|->|^\s*[\d.,]+\s*$/.test(cell);
  return header.every(isHeading) && rows.length > 0 && rows.every((cells) => cells.length === header.length);
}

function read(text: string): Promise<ReadFile> {
  return decode(new File([text], NEW_NAME));
}

function addProperties(text: string): void {
  addToModel([{ name: PROPERTIES_NAME, text }], true);
  notify(`The properties are in the tab ${PROPERTIES_NAME}. Choose among them beside the query.`);
}

/** Whether it goes with the open model, to which it has then been given. */
async function joinsModel(file: ReadFile): Promise<boolean> {
  const { recognised, text, isCertificate } = file;
  if (isCertificate) await openDecoded([{ ...file, name: "What you pasted" }]);
  else if (policyIn(file)) await openDecoded([{ ...file, name: POLICY_NAME }]);
  else if (recognised?.is === "properties") addProperties(text);
  else if (recognised?.is !== "query") return false;
  else if (concealed.peek()) throw new Error("The query of this exercise cannot be changed.");
  else {
    edit({ query: recognised.text });
    notify("What you pasted is now the query.");
  }
  return true;
}

/** The model in a text, and the properties under it. */
function split({ text, recognised }: ReadFile): [model: string, properties?: string] {
  const properties = recognised?.is === "model" ? recognised.properties : undefined;
  return properties ? [text.slice(0, -properties.length), properties] : [text];
}

function openModel(file: ReadFile): void {
  const [text, properties] = split(file);
  openWorkspace({ files: [{ name: areCells(text) ? "pasted.tsv" : NEW_NAME, text }] });
  if (properties) addProperties(properties);
}

async function pasteInEditor(text: string, isOverAll: boolean): Promise<boolean> {
  if (shownFile.peek() !== 0 || isQuestionSet()) return false;
  const file = await read(text).catch(() => undefined);
  if (!file) return false;
  const isTable = outline.peek()?.syntaxes[0] === "csv";
  // A few cells of a log may well be states and their actions.
  if (isTable && !isOverAll && !file.isPolicy && file.recognised?.is === "policy") return false;
  if (await joinsModel(file)) return true;

  const [model, properties] = split(file);
  if (isOverAll && properties) {
    const { files } = workspace.peek();
    if (!replaceModel(model)) edit({ files: files.map((it, at) => (at === 0 ? { ...it, text: model } : it)) });
    addProperties(properties);
    return true;
  }
  // Cells can be no part of a text in another format.
  const isNewTable = !isTable && (areCells(text) || (!isOverAll && file.syntax === "csv"));
  if (isNewTable) openModel(file);
  return isNewTable;
}

/** `otherwise` gets a text that is nothing known. */
async function pasteElsewhere(text: string, otherwise: () => void): Promise<void> {
  const fragment = /^https?:[^\s#]+(#(?:v\d+|example|exercise|lesson|sheet|hand-in)\/\S*)$/.exec(text.trim())?.[1];
  if (fragment) return location.assign(fragment);
  if (await interceptFiles([new File([text], "What you pasted")])) return;
  const file = await read(text);
  if (await joinsModel(file)) return;
  if (file.recognised?.is === "companion")
    throw new Error("What you pasted goes with a .tra file. Open both as files, or paste it in its own tab.");
  if (!file.recognised || file.recognised.is === "model" || areCells(text)) openModel(file);
  else otherwise();
}

/** A field of one line would run the lines together, and the query takes no name, comment or semicolon. */
function isMoreThanAQuery(text: string): boolean {
  return /[\n;]|\/\/|^"[^"]*"\s*:/.test(text.trim());
}

function onPaste(event: ClipboardEvent): void {
  const target = event.target instanceof Element ? event.target : null;
  const text = event.clipboardData?.getData("text/plain") ?? "";
  // A spreadsheet adds a picture of its cells.
  const files = [...(event.clipboardData?.files ?? [])].filter(({ type }) => !text || !type.startsWith("image/"));
  const query = target instanceof HTMLInputElement && target.matches(".query > input") ? target : undefined;
  const isField = target?.closest(
    "input:not([type=range], [type=checkbox], [type=radio]), textarea, [contenteditable]",
  );
  if (target?.closest("dialog") || (files.length === 0 && isField && !(query && isMoreThanAQuery(text)))) return;
  event.preventDefault();
  event.stopPropagation();
  if (files.length > 0) return void openFiles(files);

  function otherwise(): void {
    if (!query || query.readOnly) throw new Error(NOTHING_KNOWN);
    query.setRangeText(text.trim().replace(/\s+/g, " "), query.selectionStart ?? 0, query.selectionEnd ?? 0, "end");
    edit({ query: query.value });
  }
  void tryOpening(() => pasteElsewhere(text, otherwise));
}

export function listenForPastes(): () => void {
  editorListeners.onReplace = replaceModel;
  editorListeners.onPaste = async (text, isOverAll) =>
    (await tryOpening(() => pasteInEditor(text, isOverAll))) !== false;
  addEventListener("paste", onPaste, { capture: true });
  return () => removeEventListener("paste", onPaste, { capture: true });
}
