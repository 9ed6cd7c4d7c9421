import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { readExamples } from "./src/library/plugin.ts";
import { offline } from "./src/offline/plugin.ts";
import { BUILD_TARGETS, checkBrowser } from "./src/packing/browsers.ts";
import { onlyWoff2 } from "./src/packing/fonts.ts";
import { packSolver } from "./src/packing/plugin.ts";

const port = Number(process.env.RMDP_PORT ?? 4173);
const solverPackage = new URL("pkg/", import.meta.url);

export default defineConfig({
  // Relative addresses, so that the site works from any sub-path.
  base: "./",
  plugins: [checkBrowser(), onlyWoff2(), readExamples(solverPackage), offline()],
  resolve: { alias: { rmdp: fileURLToPath(new URL("rmdp.js", solverPackage)) } },
  worker: { format: "es", plugins: () => [packSolver()] },
  // The budget that counts is the compressed size of the first screen, which a test checks.
  build: { target: BUILD_TARGETS, chunkSizeWarningLimit: 1000 },
  server: { port, strictPort: true, fs: { allow: [".", "../models"] } },
  preview: { port, strictPort: true },
});
