import { checkVersion, FIRST_VERSION, readScreen, type Screen, sizeOf, Unreadable, writeScreen } from "./screen";

// A fragment is `v1/LENGTH/DATA`, where DATA is the screen as JSON, deflated (zlib), in base64url. LENGTH counts the
// characters of DATA, which tells a link that was cut off from a damaged one, and from one with a full stop stuck on.

/** A link that unpacks to more is refused, and none is made. */
const MAX_UNPACKED_MEGABYTES = 5;
const MAX_UNPACKED_BYTES = MAX_UNPACKED_MEGABYTES * 1e6;
/** Browsers drop longer addresses. */
const MAX_FRAGMENT_LENGTH = 1e6;
/** Deflate expands a thousandfold at most, so pieces of this size cannot overshoot the limit by much. */
const PIECE_BYTES = 1024;

const CUT_OFF = "It is cut off. Mail and chat programs break long links: copy all of it, or ask for it as a file.";

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
}

/** The fragment that opens the screen, or null if it is too large for one. */
export async function pack(screen: Screen): Promise<string | null> {
  const { version, screen: written } = writeScreen(screen);
  return sizeOf(screen) > MAX_UNPACKED_BYTES ? null : packText(JSON.stringify(written), version);
}

/** Any text as `v1/LENGTH/DATA`, or null if it is too large for a link. */
export async function packText(text: string, version = FIRST_VERSION): Promise<string | null> {
  const bytes = new Blob([text]);
  if (bytes.size > MAX_UNPACKED_BYTES) return null;
  const packed = await new Response(bytes.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  if ((packed.byteLength * 4) / 3 > MAX_FRAGMENT_LENGTH) return null;
  const data = toBase64Url(new Uint8Array(packed));
  return `v${version}/${data.length}/${data}`;
}

async function inflate(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  let [read, unpacked] = [0, 0];
  const pieces = new ReadableStream<BufferSource>({
    pull(stream): void {
      if (read < packed.length) stream.enqueue(packed.subarray(read, read + PIECE_BYTES));
      else stream.close();
      read += PIECE_BYTES;
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts: BlobPart[] = [];
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    unpacked += part.value.length;
    parts.push(part.value);
    if (unpacked <= MAX_UNPACKED_BYTES) continue;
    await reader.cancel();
    throw new Unreadable(`It unpacks to more than ${MAX_UNPACKED_MEGABYTES} MB, which is the limit for a link.`);
  }
  return new Blob(parts).text();
}

export function isPacked(fragment: string): boolean {
  return /^v(\d|$)/.test(fragment);
}

/** What `read` makes of the text that `packText` was given. Throws `Unreadable`. */
export async function unpackText<T>(fragment: string, read: (text: string) => T): Promise<T> {
  const [, version, length, data = ""] = /^v(\d+)?(?:\/(\d+)\/([\w-]*))?/.exec(fragment) ?? [];
  if (version) checkVersion(Number(version));
  if (!length || data.length < Number(length)) throw new Unreadable(CUT_OFF);
  try {
    return read(await inflate(fromBase64Url(data.slice(0, Number(length)))));
  } catch (error) {
    throw error instanceof Unreadable ? error : new Unreadable("It is damaged: some of its characters have changed.");
  }
}

/** The screen of a fragment for which `isPacked` holds. Throws `Unreadable`. */
export function unpack(fragment: string): Promise<Screen> {
  return unpackText(fragment, (json) => readScreen(JSON.parse(json)));
}
