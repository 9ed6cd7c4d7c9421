import { readFileSync } from "node:fs";
import { share } from "./support/classroom";
import { expect, test } from "./support/fixture";

const COUNTS = `From;Action;To;Count;Ward
mild;drug;well;70;A
mild;drug;mild;18;A
mild;drug;lost;12;A
mild;herb;well;6;B
mild;herb;lost;0;B
`;
/** With SciPy's quantiles. */
const GUARANTEED = 0.7150033060537699;
/** One less half the radius √(2·ln(2·2/0.01)/6). */
const HERB_IN_A_BALL = "0.2934";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });
test.beforeEach(({ app }) => app.goto());

test("a dropped table is solved, with its columns and its guarantee", async ({ app, page }) => {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "clinic.csv"));
    return transfer;
  }, COUNTS);
  await app.editor.dispatchEvent("drop", { dataTransfer });
  await expect(app.query).toHaveValue('Pmaxmin=? [F "well"]');
  await app.expectValue(GUARANTEED, 1e-9);
  await expect(app.result).toContainText("With 95% confidence");
  const reading = page.getByRole("region", { name: "How the model was read" });
  await expect(reading).toContainText("5 rows, each a count of observed steps");
  for (const [heading, column] of Object.entries({ From: "state", To: "next", Count: "count", Ward: "" })) {
    await expect(app.field(`Column ${heading}`)).toHaveValue(column);
  }
  await expect(reading).toContainText("These columns are ignored: Ward.");
  await app.expectAccessible();
});

test("cells pasted from a spreadsheet are a table, and their text stays text", async ({ app, page }) => {
  await app.setModel("state\tnext\tp\t<b>note</b>\na\tb\t0,25\na\tc\t0,75\n");
  await app.field("Uncertainty").selectOption("none");
  await app.setQuery('P=? [F "b"]');
  await app.expectValue(0.25);
  await expect(app.result).not.toContainText("confidence");
  await expect(page.getByRole("region", { name: "How the model was read" })).toContainText("<b>note</b>");
});

test("a mistake is marked in its cell", async ({ app, page }) => {
  await app.openFiles({ "clinic.csv": COUNTS.replace("18", "many") });
  await expect(page.locator(".cm-lintRange-error")).toHaveText("many");
  await app.field("Column Count").selectOption("ignored");
  await expect(page.getByRole("region", { name: "How the model was read" })).toContainText("each one observed step");
});

test("the learnt intervals are exported as a table", async ({ app }) => {
  await app.openFiles({ "clinic.csv": COUNTS });
  const { name, text } = await app.download("Export", "Model as a table");
  expect(text).toMatch(/^state,action,next,lower,upper\n/);
  await app.openFiles({ [name]: text });
  await expect(app.result).not.toContainText("confidence");
  await app.expectValue(GUARANTEED, 1e-9);
});

test("pasted cells with headings of their own are explained by the user, and a link keeps that", async ({
  app,
  page,
}) => {
  const cells = COUNTS.replace("From;Action;To;Count", "before;treatment;after;patients").replaceAll(";", "\t");
  await app.editor.evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, cells);
  await expect(app.problems).toContainText("no header with a column");
  const columns = { before: "state", treatment: "action", patients: "count", after: "next" };
  for (const [heading, column] of Object.entries(columns)) await app.field(`Column ${heading}`).selectOption(column);
  await app.expectValue(GUARANTEED, 1e-9);

  await app.field("Confidence").press("ArrowRight");
  await app.field("Confidence").press("ArrowRight");
  await expect(app.result).toContainText("With 99% confidence");
  await app.field("Sets from the data").selectOption("point");
  await app.expectValue(1);
  await app.field("Sets from the data").selectOption("l1");
  await app.button("Pin herb").click();
  await app.settled();
  const pinned = page.locator(".beside-pinned [aria-busy=false] .enclosed");
  await expect(pinned).toHaveText(HERB_IN_A_BALL);
  const bounds = await app.bounds();

  await page.reload();
  await expect(pinned).toHaveText(HERB_IN_A_BALL);
  const link = await share(app);
  await page.evaluate(() => localStorage.clear());
  await page.goto("about:blank");
  await page.goto(link);
  await expect(pinned).toHaveText(HERB_IN_A_BALL);
  expect(await app.bounds()).toEqual(bounds);
});

test("the frozen link with a table's choices and a pin still opens", async ({ app, page }) => {
  await app.goto(readFileSync(new URL("frozen/link-1-table.txt", import.meta.url), "utf8").trim());
  await expect(page.locator(".beside-pinned .enclosed")).toHaveText(HERB_IN_A_BALL);
});

test("a log of a million rows is read whole", async ({ app, page }) => {
  const block = "a,go,b\n".repeat(7) + "a,go,c\n".repeat(3);
  await app.openFiles({ "log.csv": `state,action,next\n${block.repeat(100_000)}` });
  await expect(page.getByRole("region", { name: "How the model was read" })).toContainText("1,000,000 rows");
  await app.field("What do you want?").selectOption({ label: "To reach b" });
  await expect(page.locator(".beside-nominal .enclosed")).toHaveText("0.7");
});
