import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

type Take = (files: File[]) => void;

/** Course systems give each student a folder, inside one for the sheet. */
const MAX_DEPTH = 4;
const HIDDEN = /^(\..*|__MACOSX|Thumbs\.db|desktop\.ini)$/;

interface ButtonProps {
  onFiles: Take;
  multiple?: boolean;
  class?: string;
  title?: string;
  children: ComponentChildren;
}

export function FileButton({ onFiles, multiple, ...button }: ButtonProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const files = [...(currentTarget.files ?? [])];
    // So that choosing the same file again is a change.
    currentTarget.value = "";
    if (files.length > 0) onFiles(files);
  }
  return (
    <>
      <button type="button" onClick={() => input.current?.click()} {...button} />
      <input ref={input} type="file" multiple={multiple} hidden onChange={take} />
    </>
  );
}

const folders = new WeakMap<File, string>();

/** The folders within what was dropped that a file lay in, joined by `/`. */
export function folderOf(file: File): string {
  return folders.get(file) ?? "";
}

function within(folder: string, files: File[]): File[] {
  for (const file of files) folders.set(file, [folder, folderOf(file)].filter(Boolean).join("/"));
  return files;
}

/** What cannot be opened comes as an empty file, so that it is still named. So does an empty folder within another. */
async function filesIn(entry: FileSystemEntry, depth: number): Promise<File[]> {
  try {
    if (entry.isFile) return [await new Promise<File>((take, fail) => (entry as FileSystemFileEntry).file(take, fail))];
    const [reader, files] = [(entry as FileSystemDirectoryEntry).createReader(), [] as File[]];
    while (depth > 0) {
      // A folder is listed in batches.
      const batch = await new Promise<FileSystemEntry[]>((take, fail) => reader.readEntries(take, fail));
      if (batch.length === 0) return files.length > 0 || depth === MAX_DEPTH ? files : [new File([], "")];
      for (const inner of batch.filter(({ name }) => !HIDDEN.test(name))) {
        const found = await filesIn(inner, depth - 1);
        files.push(...(inner.isDirectory ? within(inner.name, found) : found));
      }
    }
  } catch {}
  return [new File([], entry.name)];
}

async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    if (!entry?.isDirectory) return item.getAsFile() ?? [];
    // One folder holds the class, while each of several is a student's.
    return items.length > 1
      ? filesIn(entry, MAX_DEPTH - 1).then((files) => within(entry.name, files))
      : filesIn(entry, MAX_DEPTH);
  });
  return (await Promise.all(found)).flat();
}

interface DropTargetProps {
  title: string;
  onFiles: Take;
  /** Whether a folder stands for the files in it. */
  opensFolders?: boolean;
  /** What can be dropped. */
  children?: string;
}

/** Takes what is dropped anywhere on the page, before an editor can take it as text. */
export function DropTarget({ title, onFiles, opensFolders = true, children }: DropTargetProps): JSX.Element | null {
  const [depth, setDepth] = useState(0);
  const taker = useRef(onFiles);
  taker.current = onFiles;
  useEffect(() => {
    const listening = new AbortController();
    function listener(event: DragEvent): void {
      const { type, dataTransfer } = event;
      if (!dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      setDepth((depth) => ({ dragenter: depth + 1, dragleave: depth - 1, drop: 0 })[type] ?? depth);
      if (type !== "drop") return;
      const dropped = opensFolders ? droppedFiles(dataTransfer) : Promise.resolve([...dataTransfer.files]);
      void dropped.then((files) => files.length > 0 && taker.current(files));
    }
    for (const type of ["dragenter", "dragleave", "dragover", "drop"] as const)
      addEventListener(type, listener, { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, []);
  return depth > 0 ? (
    <div class="drop-zone">
      <strong>{title}</strong>
      <p>{children} Nothing leaves this browser.</p>
    </div>
  ) : null;
}
