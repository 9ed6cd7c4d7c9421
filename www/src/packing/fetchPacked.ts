import { XzReadableStream } from "xz-decompress";

const WASM = { headers: { "Content-Type": "application/wasm" } };

async function unpack(url: URL): Promise<Response> {
  const { ok, status, body, headers } = await fetch(url).catch(() => {
    throw new Error("it could not be downloaded, so check the connection");
  });
  // Some hosts answer with a page of their own for a file that they lack.
  if (!ok || !body || headers.get("Content-Type")?.startsWith("text/html"))
    throw new Error(`the host does not serve ${url.href} (${ok ? "it sends a page instead" : `HTTP ${status}`})`);
  return new Response(new XzReadableStream(body), WASM);
}

/** Each patch has three 32-bit counts, of the bytes to keep, to drop and to insert, and then the last. */
function patched(module: ArrayBuffer, patches: ArrayBuffer): Blob {
  const [pieces, counts] = [[] as ArrayBuffer[], new DataView(patches)];
  let from = 0;
  for (let at = 0; at < patches.byteLength; ) {
    const [keep = 0, drop = 0, insert = 0] = [0, 4, 8].map((offset) => counts.getUint32(at + offset, true));
    pieces.push(module.slice(from, from + keep), patches.slice(at + 12, at + 12 + insert));
    [from, at] = [from + keep + drop, at + 12 + insert];
  }
  return new Blob([...pieces, module.slice(from)]);
}

/** Unpacks a wasm module. With no `patches` that goes as it arrives, so that the browser can compile it meanwhile. */
export async function fetchPacked(url: URL, patches?: URL): Promise<Response> {
  if (!patches) return unpack(url);
  // The library unpacks one stream at a time.
  const module = await (await unpack(url)).arrayBuffer();
  return new Response(patched(module, await (await unpack(patches)).arrayBuffer()), WASM);
}
