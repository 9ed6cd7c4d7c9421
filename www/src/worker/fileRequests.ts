import type { DecodedFile, Format } from "rmdp";
import * as solver from "rmdp";
import type { Context } from "./protocol";
import { resultsAsCsv, resultsAsJson, type Setting } from "./results";

export const fileRequests = {
  /** Resolves to null for a file that the browser cannot read, such as a folder. */
  async decode(_: Context, file: File): Promise<DecodedFile | null> {
    solver.checkFileSize(file.size);
    const bytes = await file.arrayBuffer().catch(() => null);
    return bytes && solver.decodeFile(file.name, new Uint8Array(bytes));
  },

  writeModel: ({ session }: Context, format: Format): Blob => new Blob([session.writeModel(format) as BlobPart]),

  /** The file is made in pieces, since that of a large model would not fit in one string. */
  async writeResults(
    { session, pause }: Context,
    { format, setting }: { format: "csv" | "json"; setting: Setting },
  ): Promise<Blob> {
    const pieces: Blob[] = [];
    for (const piece of format === "csv" ? resultsAsCsv(session) : resultsAsJson(session, setting)) {
      pieces.push(new Blob([piece]));
      await pause();
    }
    return new Blob(pieces);
  },
};
