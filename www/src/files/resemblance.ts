/** Of a long text, the start tells enough. */
const COMPARED_CHARACTERS = 200_000;
/** How much of the two texts must be lines that both have. */
const SHARE = 0.6;

/** Less what a revision changes most: comments, spaces and decimals. */
function linesOf(text: string): Set<string> {
  const code = text.slice(0, COMPARED_CHARACTERS).replace(/(#|\/\/).*|\b\d+\.\d+|[^\S\n]/g, "");
  return new Set(code.split("\n"));
}

function lengthOf(lines: Iterable<string>): number {
  return [...lines].reduce((sum, line) => sum + line.length, 0);
}

/** Whether one text is a revision of the other, as when a model is edited elsewhere and pasted back. */
export function isRevision(text: string, other: string): boolean {
  const [these, those] = [linesOf(text), linesOf(other)];
  const shared = lengthOf([...these].filter((line) => those.has(line)));
  return shared > 0 && 2 * shared >= SHARE * (lengthOf(these) + lengthOf(those));
}
