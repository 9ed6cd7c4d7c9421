import { execFileSync } from "node:child_process";
import { renameSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";

const PLAIN = "new URL('rmdp_bg.wasm', import.meta.url)";
/** Some hosts, such as IIS, serve only the kinds of file that they know, and `.xz` is not among them. */
const SUFFIX = ".bin";
const PACKED = `fetchPacked(new URL('rmdp_bg.wasm${SUFFIX}', import.meta.url))`;

const XZ_OPTIONS = ["--keep", "--force", "--check=crc32", "--lzma2=preset=9e,dict=8MiB,lc=4,pb=0"];

/**
 * Makes the built site load the solver from an xz file. That is a quarter smaller than gzip makes it, and many static
 * hosts do not compress wasm at all. The npm package keeps the plain file.
 */
export function packSolver(): Plugin {
  return {
    name: "pack-solver",
    apply: "build",
    enforce: "pre",
    transform: {
      filter: { id: /\/pkg\/rmdp\.js$/ },
      handler(code, id) {
        if (!code.includes(PLAIN)) this.error("wasm-bindgen no longer loads its module in the way that is expected");
        const wasm = id.replace(/\.js$/, "_bg.wasm");
        execFileSync("xz", [...XZ_OPTIONS, wasm]);
        renameSync(`${wasm}.xz`, wasm + SUFFIX);
        const loader = fileURLToPath(new URL("fetchPacked.ts", import.meta.url));
        return `${code.replace(PLAIN, PACKED)}\nimport { fetchPacked } from ${JSON.stringify(loader)};`;
      },
    },
  };
}
