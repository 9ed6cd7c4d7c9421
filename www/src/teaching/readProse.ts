import { notify } from "../ui/notices";
import { request } from "../worker/client";

/** Far more than a lesson or an exercise may have, so that a file a little too long still opens in the editor. */
const MAX_MEGABYTES = 2;

/** The start of a file, by which its kind is known: mail programs and editors add extensions of their own. */
export async function startOf(file: File): Promise<string> {
  const start = await file
    .slice(0, 1000)
    .text()
    .catch(() => "");
  // What is left of UTF-16 is enough to tell.
  return start.replaceAll("\0", "").replaceAll("\uFFFD", "");
}

export async function isLessonFile(file: File): Promise<boolean> {
  const start = await startOf(file);
  return /^\s*---\s/.test(start) && /^lesson *:/im.test(start);
}

/** The text of an exercise or a lesson. */
export async function readProse(file: File): Promise<string> {
  if (file.size > MAX_MEGABYTES * 1e6) throw new Error(`It is larger than ${MAX_MEGABYTES} MB.`);
  const decoded = await request("decode", file);
  if (!decoded) throw new Error("It cannot be read.");
  // A model's comments can be misread without harm, but this text is shown to students.
  const bytes = await file.arrayBuffer();
  const isGuessed = new TextDecoder("windows-1252").decode(bytes) === decoded.text && /\P{ASCII}/u.test(decoded.text);
  if (isGuessed) notify(`${file.name} is not in UTF-8. If its letters look wrong, save it as UTF-8 and open it again.`);
  return decoded.text;
}

export function sayNotOpened(file: File, error: Error): void {
  notify(`${file.name} cannot be opened. ${error.message}`, { isError: true });
}

/** Gives the text of the first file to `use`. */
export function withText(use: (text: string) => void): (files: File[]) => void {
  return ([file]) => file && void readProse(file).then(use, (error) => sayNotOpened(file, error));
}
