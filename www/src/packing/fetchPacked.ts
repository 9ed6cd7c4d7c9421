import { XzReadableStream } from "xz-decompress";

/** Unpacks a wasm module as it arrives, so that the browser can still compile it meanwhile. */
export async function fetchPacked(url: URL): Promise<Response> {
  const { ok, status, body, headers } = await fetch(url).catch(() => {
    throw new Error("it could not be downloaded, so check the connection");
  });
  // Some hosts answer with a page of their own for a file that they lack.
  if (!ok || !body || headers.get("Content-Type")?.startsWith("text/html"))
    throw new Error(`the host does not serve ${url.href} (${ok ? "it sends a page instead" : `HTTP ${status}`})`);
  return new Response(new XzReadableStream(body), { headers: { "Content-Type": "application/wasm" } });
}
