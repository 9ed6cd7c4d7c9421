import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { save } from "./support/classroom";
import { App, expect, test } from "./support/fixture";
import { editorOf, exerciseOf, frozen, linkOf, pick, RMDP, SHEET, upload, write } from "./support/sheets";

async function drop(page, files) {
  const transfer = await page.evaluateHandle(
    (files) => {
      const transfer = new DataTransfer();
      for (const [name, text] of files) transfer.items.add(new File([text], name));
      return transfer;
    },
    Object.entries(files).map(([name, content]) => [name, String(content)]),
  );
  await page.dispatchEvent("body", "drop", { dataTransfer: transfer });
}

/** Someone with a browser of their own answers the sheet, and opens the dialog for handing in. */
async function student(browser, open, name, { cost, way, radius, toll }) {
  const app = new App(await (await browser.newContext({ serviceWorkers: "block" })).newPage());
  const { page } = app;
  await open(app);
  await exerciseOf(page, "cost").getByLabel("Your answer").fill(cost);
  await exerciseOf(page, "2").getByRole("radio", { name: way }).check();
  if (radius) await exerciseOf(page, "3").getByLabel("Your answer").fill(radius);
  const model = exerciseOf(page, "toll").getByLabel("Your model");
  await model.fill((await model.inputValue()).replace("reward 5", `reward ${toll}`));
  await page.reload();
  await app.button("Hand in").first().press("Enter");
  await expect(app.field("Your name")).toBeFocused();
  await page.keyboard.insertText(name);
  return app;
}

test("a class: the teacher writes a sheet, three students hand in, and both tables agree", async ({
  app,
  page,
  browser,
}, { outputDir }) => {
  test.slow();
  await page.goto("./#course");
  await page.getByRole("link", { name: "write lessons and sheets" }).click();
  await page.getByRole("link", { name: "Write a new one" }).click();
  await write(page, SHEET.replace("kind: action", "kind: acton"));
  await page.getByRole("button", { name: /^Line 27: .*action/ }).click();
  await expect(app.button("Hand it out")).toBeDisabled();
  await page.keyboard.press("Shift+End");
  await page.keyboard.insertText("action");
  await expect(page.getByRole("region", { name: "Preview" })).toContainText("Set the toll");
  await app.expectAccessible();
  await app.button("Hand it out").click();
  const link = await linkOf(page);
  const sheetFile = await save(app, "Save as a file");
  expect(String(sheetFile["sheet-3-the-ferry.md"]).replace(/lesson: 2\nid: \w+/, "lesson: 1")).toBe(SHEET);

  const byLink = ({ page }) => page.goto(link);
  async function byFile(app) {
    await app.page.goto(new URL("./", link).href);
    await drop(app.page, sheetFile);
  }
  const ada = await student(browser, byLink, "Ada", { cost: "4", way: "bridge", radius: "40%", toll: 3 });
  await expect(ada.page.getByRole("dialog")).toContainText("answered every exercise");
  const files = await save(ada, "Save as a file");
  await ada.expectAccessible();
  await ada.page.close();
  const hostile = '=1+1,<img src="x">';
  const eve = await student(browser, byFile, hostile, { cost: "15/4", way: "ferry", radius: "<b>", toll: 3.75 });
  const [honest] = Object.values(await save(eve, "Save as a file"));
  files["eve.txt"] = String(honest).replaceAll('"answer":', '"grade": "right", "answer":');
  await eve.page.close();
  const zoe = await student(browser, byLink, "Zoë", { cost: "3.75", way: "bridge", toll: 5 });
  await expect(zoe.page.getByRole("dialog")).toContainText("Still open: 3 and 4.");
  const zoesLink = await linkOf(zoe.page);
  await zoe.page.close();
  Object.assign(files, { "torn.rmdp-hand-in": String(honest).slice(0, 200), "huge.rmdp-hand-in": " ".repeat(3e6) });

  await page.goto(zoesLink);
  await app.button("Add it to the marks").click();
  await upload(app, "Add files…", files);
  await expect(page.getByRole("status")).toHaveText("3 hand-ins marked, 2 not.");
  await page.reload();
  await expect(page.getByRole("table", { name: "Marks" }).getByRole("row")).toHaveText([
    "Name1 cost234 tollTotalRemarks",
    `${hostile}✗✗✗✗0Exercise 3 has an answer that cannot be read, <b>.`,
    "Ada✓✓✓✓4",
    "Zoë✗✓––1",
    "Right, of 31211",
  ]);
  await expect(page.getByRole("list", { name: "Not marked" }).getByRole("listitem")).toContainText([
    "huge.rmdp-hand-in: It is larger than the limit of 1 MB.",
    "torn.rmdp-hand-in: It is cut off.",
  ]);
  await expect(page.getByRole("region", { name: "Wrong answers to exercise 1" })).toContainText(/2 × 15\/4 .* middle/);
  await app.expectAccessible();
  await app.button(hostile).press("Enter");
  await expect(page.getByRole("dialog")).toContainText(/<b>.*only ties with ferry/s);
  await page.keyboard.press("Escape");

  const [csv] = Object.values(await save(app, "Export as CSV")).map(String);
  expect(csv).toContain(`\n"'=1+1,<img src=""x"">",0,0,0,0,0,`);
  mkdirSync(outputDir, { recursive: true });
  for (const [name, content] of Object.entries({ ...files, ...sheetFile, "a link": zoesLink }))
    writeFileSync(join(outputDir, name), content);
  const run = spawnSync(RMDP, ["mark", "sheet-3-the-ferry.md", ".", "--csv"], { cwd: outputDir, encoding: "utf8" });
  expect([run.error, run.status, `\uFEFF${run.stdout}`]).toEqual([undefined, 3, csv]);

  await app.button("Remove torn.rmdp-hand-in").click();
  await expect(page.getByRole("status")).toHaveText("3 hand-ins marked, 1 not.");
  await app.button("Clear the table").dblclick();
  await app.button("Undo").click();
  await app.button("Clear the table").click();
  await expect.poll(() => page.evaluate(() => JSON.stringify(localStorage))).not.toContain("Zoë");
});

test("the first release of each link and file opens, and a broken link says so", async ({ app, page }, {
  outputDir,
}) => {
  const link = readFileSync(new URL("frozen/sheet-link-1.txt", import.meta.url), "utf8").trim();
  await page.goto(`./${link.slice(0, -9)}`);
  await expect(page.getByRole("alert")).toContainText("It is cut off.");
  await page.goto(`./${link}`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Sheet 3: the ferry");

  await app.goto("#example/lift");
  await drop(page, { "zoe.rmdp-hand-in": frozen("hand-in-1.rmdp-hand-in") });
  await expect(page.getByRole("status")).toContainText('Choose or open the sheet: they name "Sheet 3: the ferry"');
  await upload(app, "Open a sheet…", { "sheet.md": SHEET });
  await expect(page.getByRole("status")).toHaveText("1 hand-in marked, 0 not.");
  await app.field("Links to hand-ins").fill(`Hello, ${frozen("hand-in-link-1.txt")} and #hand-in/v1/9/cut`);
  await app.button("Add the links").click();
  await expect(page.getByRole("status")).toHaveText("1 hand-in marked, 1 not.");
  await expect(page.getByRole("row", { name: "Zoë" })).toHaveText("Zoë✓✗–✓2");

  mkdirSync(join(outputDir, "inner"), { recursive: true });
  for (const name of ["inner/bo.json", ".DS_Store"])
    writeFileSync(join(outputDir, name), frozen("hand-in-1.rmdp-hand-in").replace("Zoë", name));
  const input = await page.context().newCDPSession(page);
  const data = { items: [], files: [outputDir], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await input.send("Input.dispatchDragEvent", { type, x: 100, y: 300, data });
  await expect(page.getByRole("status")).toHaveText("2 hand-ins marked, 1 not.");
  await expect(page.getByRole("row", { name: "bo.json" }).getByRole("cell").last()).toHaveText("inner");
});

test("an author's text survives a reload, a second tab and a full storage", async ({ app, page, context }) => {
  await app.goto("#example/lift");
  await app.button("Exercises").click();
  await page.getByRole("menuitem", { name: "Write a lesson or a sheet" }).click();
  await page.getByRole("link", { name: "Write a new one" }).click();
  for (const item of ["Model", "Figure", "Number", "Best action", "Radius of a flip", "Edit the model"])
    await pick(app, "Add", item);
  await expect(page.getByText("No mistakes. The solver can mark 5 exercises.")).toBeVisible();

  await write(page, "title: Half a thought");
  await page.reload();
  await expect(editorOf(page)).toHaveText("title: Half a thought");
  const other = await context.newPage();
  await other.goto(page.url());
  await write(other, "title: The other tab");
  await other.close();
  await write(page, "title: This tab");
  await page.getByRole("link", { name: "Your sheets" }).click();
  await expect(page.getByRole("list", { name: "Your texts" }).getByRole("link")).toHaveText([
    "This tab",
    "The other tab",
  ]);
  await app.expectAccessible();

  await page.getByRole("link", { name: "This tab" }).click();
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await write(page, "title: Rescued");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  expect(await save(app, "Save as a file")).toEqual({ "rescued.md": Buffer.from("title: Rescued") });
  await page.getByRole("link", { name: "Your sheets" }).click();
  await expect(page.getByRole("listitem").first()).toContainText("RescuedNot stored");
  const asking = page.waitForEvent("dialog");
  await page.evaluate(() => void setTimeout(() => location.reload()));
  const question = await asking;
  expect(question.type()).toBe("beforeunload");
  await question.dismiss();
  await expect(page.getByRole("listitem").first()).toContainText("Rescued");
});

test("a sheet prints on A4 with nobody's answers, or with the solver's", async ({ app, page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto("./#write/new");
  await app.button("Hand it out").click();
  await page.goto(await linkOf(page));
  await exerciseOf(page, "number").getByLabel("Your answer").fill("123");
  await pick(app, "More", "Print…");
  await expect(page.getByText("Ready for A4")).toBeVisible();
  await expect(page.getByLabel("Your answer")).toHaveValue("");
  await expect(page.frameLocator("iframe").locator("html")).toHaveCSS("color-scheme", "light");
  await expect(page.getByRole("main")).not.toContainText("4.28571");
  await app.button("Go back").click();
  await pick(app, "More", "Edit a copy");
  await expect(app.button("Hand it out")).toBeEnabled();
  await pick(app, "More", "Print with answers…");
  await expect(page.getByText("Ready for A4")).toBeVisible();
  await app.expectAccessible();
  await page.emulateMedia({ media: "print" });
  await expect(page.getByText("The value of bank is 4.28571.")).toBeVisible();
  await expect(page.getByText("ferry reward 3")).toBeVisible();
  await expect(page.getByRole("button")).toHaveCount(0);
  const pdf = await page.pdf({ preferCSSPageSize: true });
  expect(pdf.toString("latin1")).toMatch(/MediaBox \[0 0 59[45][.\d]* 84[12][.\d]*\]/);
});
