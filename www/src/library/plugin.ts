import { readFileSync } from "node:fs";
import type { Example } from "rmdp";
import type { Plugin } from "vite";

/** What an import of `FILE?example` gives. */
export type ExampleFile = Omit<Example, "order" | "epsilon"> & { order?: number; epsilon?: number };

const QUERY = /\?example$/;

/** Reads the examples with the solver's own parser as the site is built, so that showing one needs no wasm. */
export function readExamples(solverPackage: URL): Plugin {
  let solver: typeof import("rmdp");
  return {
    name: "read-examples",
    enforce: "pre",
    async buildStart() {
      solver = await import(new URL("rmdp.js", solverPackage).href);
      solver.initSync({ module: readFileSync(new URL("rmdp_bg.wasm", solverPackage)) });
    },
    load: {
      filter: { id: QUERY },
      handler(id) {
        const path = id.replace(QUERY, "");
        this.addWatchFile(path);
        const { order, epsilon, ...texts } = solver.readExample(readFileSync(path, "utf8").replace(/\r\n?/g, "\n"));
        const number = (text?: string) => (text === undefined ? undefined : solver.readNumber(text).value);
        const file: ExampleFile = { ...texts, order: number(order), epsilon: number(epsilon) };
        return { code: `export default ${JSON.stringify(file)};`, moduleType: "js" };
      },
    },
  };
}
