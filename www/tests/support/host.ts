import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import sirv from "sirv";
import { writeServiceWorker } from "../../src/offline/plugin";

const DIST = fileURLToPath(new URL("../../dist", import.meta.url));

/** Puts a release in the folder. Every asset gets a new name, so none of another release can stand in for it. */
export function publish(folder: string, release: string) {
  rmSync(folder, { recursive: true, force: true });
  cpSync(DIST, folder, { recursive: true });
  const assets = readdirSync(join(folder, "assets"));
  for (const path of [
    "index.html",
    ...assets.filter((name) => /\.(js|css)$/.test(name)).map((name) => `assets/${name}`),
  ]) {
    const renamed = assets.reduce(
      (text, name) => text.replaceAll(name, `${release}-${name}`),
      readFileSync(join(folder, path), "utf8"),
    );
    writeFileSync(join(folder, path), renamed.replace("<title>", `<title>${release} `));
  }
  for (const name of assets) renameSync(join(folder, "assets", name), join(folder, "assets", `${release}-${name}`));
  writeServiceWorker(folder);
}

/** Answers a request in the host's place, and then returns something true. */
type Interceptor = (path: string, response: ServerResponse) => unknown;

export interface Host {
  site(path: string): { folder: string; url: string };
  intercept(instead: Interceptor): void;
  stop(): void;
}

const usedPorts = new Set<number>();

/** Serves a folder at an origin of its own, so a browser has nothing stored for it. */
export async function startHost(root: string): Promise<Host> {
  const files = sirv(root, { dev: true });
  let answer: Interceptor = () => false;
  const server = createServer((request, response) => answer(request.url, response) || files(request, response));
  let port: number;
  do {
    await new Promise<void>((listening) => server.close().listen(0, "localhost", listening));
    ({ port } = server.address() as AddressInfo);
  } while (usedPorts.has(port));
  usedPorts.add(port);
  return {
    site: (path) => ({ folder: join(root, path), url: `http://localhost:${port}/${path}/` }),
    intercept(instead) {
      answer = instead;
    },
    stop: () => server.close().closeAllConnections(),
  };
}
