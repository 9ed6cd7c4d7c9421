/** Of a long text, the start tells enough. */
const COMPARED_CHARACTERS = 200_000;
/** How much of the two texts must be lines that both have. */
const SHARE = 0.6;

const DECIMALS = /\b\d+\.\d+/g;
const NUMBERS = /\b[\d./]+/g;

/** Less what a revision changes most: comments, spaces and some of the numbers. */
function linesOf(text: string, numbers: RegExp): string[] {
  const code = text.slice(0, COMPARED_CHARACTERS).replace(/(#|\/\/).*/g, "");
  return code
    .replace(numbers, "")
    .replace(/[^\S\n]/g, "")
    .split("\n");
}

function lengthOf(lines: Iterable<string>): number {
  return [...lines].reduce((sum, line) => sum + line.length, 0);
}

/** Whether one text is a revision of the other, as when a model is edited elsewhere and pasted back. */
export function isRevision(text: string, other: string): boolean {
  const skeleton = linesOf(text, NUMBERS).join("");
  if (/[a-z]/i.test(skeleton) && skeleton === linesOf(other, NUMBERS).join("")) return true;
  // Whole numbers name the states in some formats, whose lines would all be alike without them.
  const [these, those] = [new Set(linesOf(text, DECIMALS)), new Set(linesOf(other, DECIMALS))];
  const shared = lengthOf([...these].filter((line) => those.has(line)));
  return shared > 0 && 2 * shared >= SHARE * (lengthOf(these) + lengthOf(those));
}
