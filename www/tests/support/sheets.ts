import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync, gzipSync } from "node:zlib";

export const frozen = (name) => readFileSync(new URL(`../../../tests/marking/frozen/${name}`, import.meta.url), "utf8");
export const SHEET = frozen("sheet-1.md");
/** `cargo test` builds it. */
export const RMDP = resolve(
  fileURLToPath(new URL("../../..", import.meta.url)),
  process.env.CARGO_TARGET_DIR ?? "target",
  "debug/rmdp",
);

export const editorOf = (page) => page.getByRole("textbox", { name: "Lesson file" });
export const exerciseOf = (page, id) => page.locator(`.lesson-exercise[data-id="${id}"]`);
export const linkOf = (page) => page.getByRole("textbox", { name: "Link", exact: true }).inputValue();

export async function write(page, text) {
  await editorOf(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export async function pick(app, menu, item) {
  await app.button(menu).click();
  await app.page.getByRole("menuitem", { name: item, exact: true }).click();
}

export async function upload(app, button, files) {
  const chooser = app.page.waitForEvent("filechooser");
  await app.button(button).click();
  const mimeType = "application/octet-stream";
  await (await chooser).setFiles(
    Object.entries(files).map(([name, it]) => ({ name, mimeType, buffer: Buffer.from(it) })),
  );
}

export function sheetFragment(text: string, route = "sheet") {
  const data = deflateSync(text).toString("base64url");
  return `#${route}/v1/${data.length}/${data}`;
}

/** A zip of these files, by their paths. */
export function zip(files: Record<string, string | Buffer>) {
  const numbers = (...values: number[]) => Buffer.from(new Uint32Array(values).buffer);
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, content] of Object.entries(files)) {
    // Gzip has the same deflated data, followed by its checksum and its size.
    const [name, gzip] = [Buffer.from(path), gzipSync(content)];
    const [data, checksum, size] = [gzip.subarray(10, -8), gzip.subarray(-8, -4), gzip.subarray(-4)];
    const start = Buffer.from([20, 0, 0, 0, 8, 0, 0, 0, 33, 0]);
    const header = Buffer.concat([start, checksum, numbers(data.length), size, numbers(name.length)]);
    const place = Buffer.concat([Buffer.alloc(10), numbers(body.length)]);
    directory = Buffer.concat([directory, Buffer.from("PK\x01\x02\x14\0"), header, place, name]);
    body = Buffer.concat([body, Buffer.from("PK\x03\x04"), header, name, data]);
  }
  const end = numbers(0x06054b50, 0, Object.keys(files).length * 0x10001, directory.length, body.length);
  return Buffer.concat([body, directory, end, Buffer.alloc(2)]);
}
