import { computed } from "@preact/signals";
import type { Syntax } from "rmdp";
import { outline } from "../state/run";
import { field } from "../state/workspace";

/** The first is the usual one. Explicit files have one each, which their text does not always tell. */
const EXTENSIONS: Record<Syntax, string[]> = {
  rmdp: ["rmdp"],
  json: ["json"],
  jani: ["jani", "json"],
  prism: ["prism", "pm", "nm", "sm"],
  drn: ["drn"],
  csv: ["csv", "tsv"],
  umb: ["umb"],
  properties: ["props"],
  explicit: [],
};

const files = field("files");

/** What each file is shown and saved as: never with the extension of a format other than that of its text. */
export const fileNames = computed(() =>
  files.value.map(({ name }, at) => {
    const own = EXTENSIONS[outline.value?.syntaxes[at] ?? "explicit"];
    const [, stem, extension = ""] = /^(.*?)(?:\.([^.]*))?$/s.exec(name) ?? [];
    const isAmong = (extensions: string[]): boolean => extensions.includes(extension.toLowerCase());
    const misleads = !isAmong(own) && (!extension || Object.values(EXTENSIONS).some(isAmong));
    return own[0] && misleads ? `${stem || "model"}.${own[0]}` : name || "model";
  }),
);
