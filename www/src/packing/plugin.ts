import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";
import { split } from "./split.ts";

const PLAIN = "new URL('rmdp_bg.wasm', import.meta.url)";
/** Some hosts, such as IIS, serve only the kinds of file that they know, and `.xz` is not among them. */
const [FIRST, PATCHES] = ["rmdp_bg.wasm.bin", "rmdp_course.bin"];
const urlOf = (file: string): string => `new URL('${file}', import.meta.url)`;
const PACKED = `fetchPacked(${urlOf(FIRST)}, self.name === 'course' ? ${urlOf(PATCHES)} : undefined)`;

const XZ_OPTIONS = ["--stdout", "--check=crc32", "--lzma2=preset=9e,dict=8MiB,lc=4,pb=0"];

/** The functions of the solver's package that no worker but the one called `course` can call. */
function exportsForLater(code: string): string[] {
  const folder = new URL("../worker/", import.meta.url);
  const others = readdirSync(folder).filter((file) => file !== "courseRequests.ts");
  const text = others.map((file) => readFileSync(new URL(file, folder), "utf8")).join();
  const names = Array.from(code.matchAll(/^export function (\w+)/gm), ([, name = ""]) => name);
  return names.filter((name) => !new RegExp(`solver\\.${name}\\b|\\b${name}\\(`).test(text));
}

/**
 * Makes the built site load the solver from an xz file. That is a quarter smaller than gzip makes it, and many static
 * hosts do not compress wasm at all. What only lessons and marking need is in a second file. The npm package keeps the
 * plain, whole one.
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
        const { first, patches } = split(readFileSync(id.replace(/\.js$/, "_bg.wasm")), exportsForLater(code));
        for (const [file, input] of Object.entries({ [FIRST]: first, [PATCHES]: patches }))
          writeFileSync(id.replace(/rmdp\.js$/, file), execFileSync("xz", XZ_OPTIONS, { input, maxBuffer: Infinity }));
        const loader = fileURLToPath(new URL("fetchPacked.ts", import.meta.url));
        return `${code.replace(PLAIN, PACKED)}\nimport { fetchPacked } from ${JSON.stringify(loader)};`;
      },
    },
  };
}
