import binaryen from "binaryen";

const CODE_SECTION = 10;
/** A function that only traps: its length, no locals, `unreachable` and `end`. */
const STUB = Uint8Array.of(3, 0, 0, 0x0b);

function leb128(value: number): Uint8Array {
  return value < 128 ? Uint8Array.of(value) : Uint8Array.of((value & 127) | 128, ...leb128(value >>> 7));
}

/** The numbers of the module's own functions that can run without these exports. */
function neededWithout(module: Uint8Array, exports: string[]): Set<number> {
  const read = binaryen.readBinary(module);
  read.setFeatures(binaryen.Features.All);
  for (const name of exports) read.removeExport(name);
  read.runPasses(["remove-unused-module-elements"]);
  const nameAt = (_: unknown, at: number): string => binaryen.getFunctionInfo(read.getFunctionByIndex(at)).name;
  const own = Array.from({ length: read.getNumFunctions() }, nameAt).filter((name) => !name.startsWith("fimport$"));
  read.dispose();
  // Only in a module without names are the functions called by their numbers.
  return new Set(own.map(Number));
}

/**
 * Splits a wasm module into one in which the functions that only `exports` need are stubs, and the patches that make it
 * whole again. `fetchPacked` has their format.
 */
export function split(module: Uint8Array, exports: string[]): { first: Uint8Array; patches: Uint8Array } {
  const needed = neededWithout(module, exports);
  let at = 8;
  function read(): number {
    const byte = module[at++] ?? 0;
    return byte < 128 ? byte : byte - 128 + 128 * read();
  }
  function skip(): void {
    const length = read();
    at += length;
  }
  while (module[at++] !== CODE_SECTION) skip();
  const sizeAt = at;
  read();
  const countAt = at;
  const count = read();
  const head = module.subarray(countAt, at);
  const bodies = Array.from({ length: count }, (_, number) => {
    const start = at;
    skip();
    const whole = module.subarray(start, at);
    return { whole, first: needed.has(number) || needed.has(Number.NaN) ? whole : STUB };
  });
  const size = leb128(bodies.reduce((sum, { first }) => sum + first.length, head.length));
  const same = (bytes: Uint8Array): { whole: Uint8Array; first: Uint8Array } => ({ whole: bytes, first: bytes });
  const sizes = { whole: module.subarray(sizeAt, countAt), first: size };
  const pieces = [same(module.subarray(0, sizeAt)), sizes, same(head), ...bodies, same(module.subarray(at))];

  const patches: Uint8Array[] = [];
  let kept = 0;
  for (const { whole, first } of pieces) {
    if (whole !== first) patches.push(new Uint8Array(Uint32Array.of(kept, first.length, whole.length).buffer), whole);
    kept = whole === first ? kept + whole.length : 0;
  }
  return { first: Buffer.concat(pieces.map(({ first }) => first)), patches: Buffer.concat(patches) };
}
