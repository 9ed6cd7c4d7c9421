// Solves one query with the page's solver, and prints the answer's figures as JSON.
// usage: node wasm.mjs PACKAGE MODEL QUERY
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, path, query] = process.argv.slice(2);
const { default: init, answer } = await import(pathToFileURL(join(folder, "rmdp.js")));
await init({ module_or_path: readFileSync(join(folder, "rmdp_bg.wasm")) });
const model = [{ name: basename(path), text: readFileSync(path, "utf8") }];
const { status, lower, upper, states, seconds } = answer({ model, query, relative: true });
console.log(JSON.stringify({ status, lower, upper, states, seconds }));
