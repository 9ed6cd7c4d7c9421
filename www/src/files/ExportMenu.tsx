import type { JSX } from "preact";
import type { Format, ResultsFormat, Tool } from "rmdp";
import { fileNames } from "../editor/fileNames";
import { contentOf, isBinary } from "../state/binary";
import { isEveryStateAsked, pause } from "../state/engine";
import { concealed } from "../state/modes";
import { hasOwnPolicy, ownPolicy } from "../state/pins";
import { canMove } from "../state/playback";
import { frame, isStandIn, running } from "../state/run";
import { analyse } from "../state/useAnalysis";
import { workspace } from "../state/workspace";
import { download } from "../ui/download";
import { withControls } from "../ui/flags";
import { Menu, MenuHeading, MenuItem } from "../ui/Menu";
import { notify } from "../ui/notices";
import { request } from "../worker/client";

const MODEL_FORMATS: { format: Format; title: string; hint: string }[] = [
  { format: "rmdp", title: "Model as .rmdp", hint: "State by state, with the chosen uncertainty" },
  { format: "json", title: "Model as JSON", hint: "For programs" },
  { format: "csv", title: "Model as a table", hint: "CSV; points and intervals only, and no labels" },
  { format: "drn", title: "Model as DRN", hint: "For Storm; points and intervals only" },
  { format: "umb", title: "Model as UMB", hint: "Binary, for Storm and PRISM; points and intervals only" },
];

const pictures = () => import("./pictures");

/** Saves under the model's own name, with another ending. */
async function save(ending: string, make: () => Promise<BlobPart> | BlobPart): Promise<void> {
  const stem = workspace.peek().files[0]?.name.replace(/\.[^.]*$/, "") || "model";
  try {
    download(stem + ending, await make());
  } catch (error) {
    notify(`Nothing was exported: ${(error as Error).message}`, { isError: true });
  }
}

async function results(format: ResultsFormat): Promise<Blob> {
  // The file is of the step that the screen then shows.
  if (running.peek()) await pause();
  return request("writeResults", format);
}

async function modelFile(format: Format | [Format, Tool]): Promise<Blob> {
  const { file, warnings } = await request("writeModel", format);
  for (const warning of warnings) notify(withControls(warning), { isError: true });
  return file;
}

/** Without the byte-order mark, Excel misreads names outside ASCII. */
async function completedPolicy(): Promise<string> {
  return `\uFEFF${await analyse({ kind: "policy", ...ownPolicy.peek() })}`;
}

function policyHint(): string {
  if (frame.value?.status !== "converged") return "As of this step; the policy may still change";
  if (isEveryStateAsked(workspace.value)) return "One entry for each state";
  return "Tick “Every state” first for a policy that is good everywhere";
}

/** The tab of the large panel that is open. The graph has an export of its own, which needs no room on screen. */
function OpenPicture(): JSX.Element | null {
  const title = document.querySelector(".area-views [role=tab][aria-selected=true]")?.textContent;
  if (!title || title === "Graph") return null;
  const make = async () => (await pictures()).snapshot(document.querySelector(".area-views [role=tabpanel]"));
  return (
    <MenuItem hint="As it is on screen" onSelect={() => save(`-${title.toLowerCase()}.svg`, make)}>
      {title} as SVG
    </MenuItem>
  );
}

function Items(): JSX.Element {
  const isBuilt = canMove.value;
  const named = workspace.value.files.map(({ name, text }, at) => ({ name: fileNames.value[at] ?? name, text }));
  const isSolved = isBuilt && !concealed.value && !isStandIn.value;
  return (
    <>
      <MenuHeading>Results</MenuHeading>
      <MenuItem disabled={!isSolved} hint={policyHint()} onSelect={() => save("-results.csv", () => results("csv"))}>
        Bounds and policy as CSV
      </MenuItem>
      <MenuItem disabled={!isSolved} onSelect={() => save("-results.json", () => results("json"))}>
        Bounds and policy as JSON
      </MenuItem>
      <MenuItem
        disabled={!isSolved}
        hint="To drop here again, or for --with-policy"
        onSelect={() => save("-policy.csv", () => results("policy"))}
      >
        Policy alone
      </MenuItem>
      {hasOwnPolicy.value && (
        <MenuItem
          disabled={!isSolved}
          hint="With the best actions where it names none"
          onSelect={() => save("-own-policy.csv", completedPolicy)}
        >
          Your own policy
        </MenuItem>
      )}
      <MenuHeading>Pictures</MenuHeading>
      <MenuItem
        disabled={!isSolved}
        onSelect={() => save("-graph.svg", async () => (await pictures()).exportGraphSvg())}
      >
        Graph as SVG
      </MenuItem>
      {isSolved && <OpenPicture />}
      <MenuItem
        disabled={!isSolved}
        hint="The bounds, step by step"
        onSelect={() => save("-plot.svg", async () => (await pictures()).plotAsSvg())}
      >
        Plot as SVG
      </MenuItem>
      <MenuHeading>Model</MenuHeading>
      {MODEL_FORMATS.map(({ format, title, hint }) => (
        <MenuItem
          key={format}
          disabled={!isBuilt}
          hint={hint}
          onSelect={() => save(`.${format}`, () => modelFile(format))}
        >
          {title}
        </MenuItem>
      ))}
      <MenuItem
        disabled={!isBuilt}
        hint="Keeps the rewards that PRISM would misread"
        onSelect={() => save(".umb", () => modelFile(["umb", "storm"]))}
      >
        UMB for Storm alone
      </MenuItem>
      {named.map(({ name, text }) => (
        <MenuItem
          key={name}
          hint={isBinary(text) ? "The file that was opened" : "The text in the editor, as it is"}
          onSelect={() => download(name, contentOf(text))}
        >
          Save {name}
        </MenuItem>
      ))}
    </>
  );
}

export function ExportMenu(): JSX.Element {
  return (
    <Menu label="Export">
      <Items />
    </Menu>
  );
}
