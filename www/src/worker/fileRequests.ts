import type { DecodedFile, Format, ResultsFormat } from "rmdp";
import * as solver from "rmdp";
import type { Context } from "./protocol";

export const fileRequests = {
  /** Resolves to null for a file that the browser cannot read, such as a folder. */
  async decode(_: Context, file: File): Promise<DecodedFile | null> {
    solver.checkFileSize(file.size);
    const bytes = await file.arrayBuffer().catch(() => null);
    return bytes && solver.decodeFile(file.name, new Uint8Array(bytes));
  },

  writeModel({ session }: Context, format: Format): { file: Blob; warnings: string[] } {
    const [bytes, warnings] = session.exportModel(format);
    return { file: new Blob([bytes as BlobPart]), warnings };
  },

  writeResults: ({ session }: Context, format: ResultsFormat): Blob =>
    new Blob(session.writeResults(format) as BlobPart[]),
};
