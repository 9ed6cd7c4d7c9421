import { download } from "../ui/download";
import { checkVersion, isRecord, readScreen, type Screen, Unreadable, writeScreen } from "./screen";

// What a link would hold, as a file of plain JSON, for a screen whose link is too long.

export const LINK_FILE_EXTENSION = ".rmdp-link";
const MAX_MEGABYTES = 400;

export function saveLinkFile(screen: Screen): void {
  const stem = screen.exercise ? "exercise" : (screen.workspace.files[0]?.name.replace(/\.[^.]*$/, "") ?? "");
  const { version, screen: written } = writeScreen(screen);
  download((stem || "model") + LINK_FILE_EXTENSION, `${JSON.stringify({ rmdpLink: version, screen: written })}\n`);
}

/** Throws `Unreadable`. */
export async function readLinkFile(file: File): Promise<Screen> {
  if (file.size > MAX_MEGABYTES * 1e6) throw new Unreadable(`It is larger than the limit of ${MAX_MEGABYTES} MB.`);
  const stored: unknown = await new Response(file).json().catch(() => undefined);
  if (!isRecord(stored)) throw new Unreadable("It is cut off or damaged.");
  checkVersion(stored.rmdpLink);
  return readScreen(stored.screen);
}
