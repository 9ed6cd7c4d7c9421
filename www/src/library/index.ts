import type { Algorithm } from "rmdp";
import { DEFAULT_WORKSPACE, splitUncertainty, type Workspace } from "../state/workspace";
import type { ExampleFile } from "./plugin";

// The examples and exercises of models/. `docs/teachers.md` describes the files.

export interface Example {
  /** The file's name less its extension, as in `#example/lake`. */
  id: string;
  title: string;
  order: number;
  /** The objective and the sets, in a few words. */
  shows: string;
  story: string;
  try: string;
  workspace: Workspace;
}

export interface LibraryExercise {
  /** The file's name less its number and extension, so that exercises can be reordered without breaking links. */
  id: string;
  title: string;
  text: string;
}

const exampleFiles = import.meta.glob<ExampleFile>("../../../models/*.{rmdp,prism,csv}", {
  eager: true,
  query: "?example",
  import: "default",
});
const exerciseFiles = import.meta.glob<string>("../../../models/exercises/*.exercise", {
  eager: true,
  query: "?raw",
  import: "default",
});

function fileName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function exampleOf(name: string, file: ExampleFile): Example {
  return {
    id: name.replace(/\.\w+$/, ""),
    title: file.title ?? name,
    order: file.order ?? Infinity,
    shows: file.shows ?? "",
    story: file.story ?? "",
    try: file.try ?? "",
    workspace: {
      ...DEFAULT_WORKSPACE,
      files: [{ name, text: file.model }],
      query: file.query ?? "",
      uncertainty: splitUncertainty(file.uncertainty),
      algorithm: (file.algorithm ?? DEFAULT_WORKSPACE.algorithm) as Algorithm,
      epsilon: file.epsilon ?? DEFAULT_WORKSPACE.epsilon,
      tabs: file.view ? { views: file.view } : {},
    },
  };
}

/** The title of an exercise file for a list, found without the solver. */
export function titleOf(exercise: string): string {
  return /^title:[ \t]*(\S.*)/im.exec(exercise)?.[1]?.trim() ?? "Untitled";
}

/** The page opens on the first. */
export const EXAMPLES: Example[] = Object.entries(exampleFiles)
  .map(([path, file]) => exampleOf(fileName(path), file))
  .sort((a, b) => a.order - b.order);

export const EXERCISES: LibraryExercise[] = Object.entries(exerciseFiles)
  .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
  .map(([path, text]) => ({ id: fileName(path).replace(/^\d+-|\.exercise$/g, ""), title: titleOf(text), text }));
