import type { DecodedFile, Format, Recognised, ResultsFormat, Tool } from "rmdp";
import * as solver from "rmdp";
import type { Context } from "./protocol";

/** A larger text is left to its name and its first lines. */
const MAX_RECOGNISED_LENGTH = 5_000_000;

export const fileRequests = {
  /** Resolves to null for a file that the browser cannot read, such as a folder. */
  async decode({ session }: Context, file: File): Promise<(DecodedFile & { recognised?: Recognised }) | null> {
    solver.checkFileSize(file.size);
    const bytes = await file.arrayBuffer().catch(() => null);
    const decoded = bytes && solver.decodeFile(file.name, new Uint8Array(bytes));
    if (!decoded || decoded.text.length > MAX_RECOGNISED_LENGTH) return decoded;
    return { ...decoded, recognised: session.recognise(decoded.text) };
  },

  writeModel({ session }: Context, target: Format | [Format, Tool]): { file: Blob; warnings: string[] } {
    const [bytes, warnings] = Array.isArray(target) ? session.exportModel(...target) : session.exportModel(target);
    return { file: new Blob([bytes as BlobPart]), warnings };
  },

  writeResults: ({ session }: Context, format: ResultsFormat): Blob =>
    new Blob(session.writeResults(format) as BlobPart[]),
};
