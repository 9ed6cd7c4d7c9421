import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { save } from "./support/classroom";
import { App, boxOf, expect, test } from "./support/fixture";
import { editorOf, exerciseOf, linkOf, RMDP, SHEET, sheetFragment, upload, write, zip } from "./support/sheets";

const costOf = (page) => exerciseOf(page, "cost").getByLabel("Your answer");
const modelOf = (page) => exerciseOf(page, "toll").getByLabel("Your model");
const check = (page, id) => exerciseOf(page, id).getByRole("button", { name: "Check" }).click();

async function handOut(app, text) {
  await write(app.page, text);
  await expect(app.page.getByRole("region", { name: "Preview" })).toContainText(/^title: (.*)/m.exec(text)[1]);
  await app.button("Hand it out").click();
  return linkOf(app.page);
}

async function handIn(app, name) {
  await app.button("Hand in").first().click();
  await app.field("Your name").fill(name);
  return Object.values(await save(app, "Save as a file"))[0];
}

test("two students share a computer, the sheet is corrected, and a platform's zip is marked", async ({
  app,
  page,
  browser,
}, { outputDir }) => {
  test.slow();
  await page.goto("./#write/new");
  const first = await handOut(app, SHEET);
  await expect(page.getByRole("dialog")).toContainText('"Edit a copy" sees your hints');
  await app.expectAccessible();
  await page.keyboard.press("Escape");
  await expect(editorOf(page)).toContainText(/lesson: 2id: \w+title/);

  const computer = await browser.newContext({ serviceWorkers: "block" });
  async function openTab(link) {
    for (const tab of computer.pages()) await tab.close();
    const app = new App(await computer.newPage());
    await app.page.goto(link);
    return app;
  }
  let tab = await openTab(first);
  await costOf(tab.page).fill("4");
  await check(tab.page, "cost");
  await modelOf(tab.page).fill((await modelOf(tab.page).inputValue()).replace("reward 5", "reward 3"));
  await check(tab.page, "toll");
  const zoes = await handIn(tab, "Zoë");

  tab = await openTab(first);
  await expect(tab.button("Continue as Zoë")).toBeVisible();
  await expect(costOf(tab.page)).toHaveValue("");
  await expect(tab.page.getByRole("main")).not.toContainText("Right.");
  await tab.expectAccessible();
  await costOf(tab.page).fill("4,0");
  await tab.page.reload();
  await tab.button("Hand in").first().click();
  await expect(tab.field("Your name")).toHaveValue("");
  await expect(tab.page.getByRole("alert")).toContainText(/exercise 1 cannot be read.*decimal point/);
  await tab.expectAccessible();
  await tab.page.keyboard.press("Escape");
  const emiles = await handIn(tab, "Émile");
  await tab.button("Next student").click();
  await expect(costOf(tab.page)).toHaveValue("");

  // Pasting the corrected text over the old one loses the line with the id, but not the id.
  const corrected = SHEET.replace("Sheet 3", "Sheet three")
    .replace("The worst", "A bad")
    .replace("0.8, bank 0.2", "0.8,  bank 0.2");
  tab = await openTab(await handOut(app, corrected));
  await page.keyboard.press("Escape");
  await tab.button("Continue as Zoë").click();
  await expect(tab.page.getByText("Right.")).toHaveCount(2);
  await expect(tab.page.getByText("has been corrected")).toHaveCount(0);
  const cheaper = corrected.replace("Sheet three", "Sheet III").replace("ferry reward 3", "ferry reward 2");
  await tab.page.goto(await handOut(app, cheaper));
  await expect(exerciseOf(tab.page, "toll")).toContainText(/has been corrected.*Right\./s);
  await expect(exerciseOf(tab.page, "cost")).toContainText(/has been corrected.*Not yet\./s);
  await tab.button("Switch student").click();
  await tab.expectAccessible();
  await tab.button("Delete the answers of Zoë").click();
  await tab.page.getByRole("dialog").getByRole("button", { name: "Continue as Émile" }).click();
  await expect(costOf(tab.page)).toHaveValue("4,0");
  await expect.poll(() => tab.page.evaluate(() => JSON.stringify(localStorage))).not.toMatch(/Zoë|bridge reward 3/);

  const sheetFile = await save(app, "Save as a file");
  const oldLink = await linkOf(page);
  await app.button("Make it a new sheet").click();
  await expect.poll(() => linkOf(page)).not.toBe(oldLink);
  await expect(page.getByRole("dialog")).toContainText("now a new sheet");
  await tab.page.goto(await linkOf(page));
  await expect(costOf(tab.page)).toHaveValue("");
  await costOf(tab.page).fill("1");
  const strays = await handIn(tab, "Émile");
  await computer.close();

  const files = {
    "class.zip": zip({
      "Zoë Z_1/answers": zoes,
      "Émile E_2/answers": emiles,
      "Émile E_2/next week": strays,
      "Bo B_3/essay.pdf": "%PDF-1.7",
    }),
  };
  await page.goto("./#mark");
  await upload(app, "Open a sheet…", sheetFile);
  await upload(app, "Add files…", files);
  await expect(page.getByRole("status")).toHaveText("2 hand-ins marked, 2 not.");
  await expect(page.getByRole("table", { name: "Marks" }).getByRole("row")).toHaveText([
    /^Name.*TotalFolder/,
    /^Émile✗–––0Émile E_2.*cannot be read, 4,0/,
    /^Zoë✗––✓1Zoë Z_1.*edit of this student's model, which had 3 for 2/,
    /^Right/,
  ]);
  await expect(page.getByRole("list", { name: "Not marked" }).getByRole("listitem")).toContainText([
    "Bo B_3/essay.pdf: The file is a PDF document",
    "Émile E_2/next week (Émile): It answers another sheet with the same title",
  ]);
  await app.expectAccessible();
  const [csv] = Object.values(await save(app, "Export as CSV")).map(String);
  mkdirSync(outputDir, { recursive: true });
  for (const [name, content] of Object.entries({ ...files, ...sheetFile }))
    writeFileSync(join(outputDir, name), content);
  const run = spawnSync(RMDP, ["mark", ...Object.keys(sheetFile), "class.zip", "--csv"], {
    cwd: outputDir,
    encoding: "utf8",
  });
  expect(`\uFEFF${run.stdout}`).toBe(csv);
});

for (const version of [1, 2]) {
  test(`answers that were stored in format ${version} open, and follow a correction`, async ({ page }) => {
    const sheet = version === 1 ? SHEET : SHEET.replace("lesson: 1", "lesson: 2\nid: k7f3q2");
    const stored = JSON.parse(readFileSync(new URL(`frozen/sheet-answers-${version}.json`, import.meta.url), "utf8"));
    await page.goto("./#course");
    await page.evaluate((stored) => Object.assign(localStorage, stored), stored);
    await page.reload();
    if (version === 2) await page.getByRole("button", { name: "Continue as Zoë" }).click();
    const retitled = sheet.replace("Sheet 3", "Sheet three");
    for (const text of [sheet, retitled, retitled.replace("ferry reward 3", "ferry reward 2")]) {
      await page.goto(`./${sheetFragment(text)}`);
      await expect(costOf(page)).toHaveValue("4");
      await expect(exerciseOf(page, "toll")).toContainText("Right.");
    }
    await expect(exerciseOf(page, "toll")).toContainText("has been corrected");
  });
}

test("progress in the playground is each student's own", async ({ app, page }) => {
  await app.goto("#exercise/one-update");
  await app.field("Your answer").fill("5.6");
  await app.button("Check").click();
  await expect(page.getByText("Right.")).toBeVisible();
  await app.button("Switch student").click();
  await app.button("Start as a new student").click();
  await expect(app.field("Your answer")).toHaveValue("");
  await expect(page.getByText("solved", { exact: true })).toHaveCount(0);
  await app.button("Switch student").click();
  await page
    .getByRole("button", { name: /^Continue as/ })
    .last()
    .click();
  await expect(app.field("Your answer")).toHaveValue("5.6");
});

test("the editor catches a faulty sheet", async ({ app, page }) => {
  await page.goto("./#write/new");
  const faulty = SHEET.replace("```exercise cost", "```Exercise cost").replace("from 1 to 10", "from 4 to 10");
  await write(page, faulty.replace("$p$", "$\\frac{p}$"));
  await expect(page.getByRole("list", { name: "Mistakes in the lesson" }).getByRole("listitem")).toHaveText([
    /^Line 6: This formula cannot be typeset/,
    /^Line 16: Students would see this block as text.*Write exercise for Exercise/,
    /^Line 44: The exercise has no solution within its limits/,
  ]);
  await expect(app.button("Hand it out")).toBeDisabled();
  await app.expectAccessible();
  await write(
    page,
    SHEET.replace("best action is bridge", "value <= 1").replace(/change: .*/, "change: set of ferry in bank"),
  );
  await expect(page.getByText("found no solution to exercise 4")).toBeVisible();
  await expect(app.button("Hand it out")).toBeEnabled();
});

test("print waits for the graphs, and only the copy with answers has any", async ({ app, page }) => {
  const figure =
    '```figure\nmodel: ferry\nquery: Rmin=? [F "across"]\nshow: graph, sweep, value\nuncertainty: l1:0.1\n```\n';
  const text = `${SHEET}\n${figure}\n${figure}`;
  /** What the figures hold at the very moment of "Ready". */
  async function pictures() {
    const read = () =>
      document.body.textContent.includes("Ready for A4") &&
      [...document.querySelectorAll("iframe")].map((frame) => frame.contentDocument.body.textContent);
    return (await page.waitForFunction(read)).jsonValue();
  }
  await page.goto(`./${sheetFragment(text, "print")}`);
  expect(await pictures()).toEqual(Array(2).fill(expect.stringMatching(/^(?!.*(▲|policy:|value from)).*bridge/s)));
  await app.expectAccessible();
  await page.getByLabel("Print the figures solved").check();
  await expect(app.button("Print")).toBeDisabled();
  expect(await pictures()).toEqual(Array(2).fill(expect.stringContaining("policy: ferry")));

  await page.goto(`./${sheetFragment(text, "print/answers")}`);
  await expect(exerciseOf(page, "toll")).toContainText("Answer. One solution: the reward of bridge in bank is 1.");
});

test("a reload keeps the reader's place, and a low frame keeps a figure's buttons", async ({ app, page }) => {
  await page.goto("./#lesson/end-components");
  await expect(page.locator("figure[data-ready=true]")).toHaveCount(2);
  await expect(page.locator(".formula:not(:has(.katex))")).toHaveCount(0);
  await page.evaluate(() => document.fonts.ready);
  const exercise = exerciseOf(page, "tie");
  await exercise.evaluate((element) => element.scrollIntoView());
  const { y } = await boxOf(exercise);
  await page.reload();
  await expect(page.locator("figure[data-ready=true]")).toHaveCount(2);
  await expect.poll(async () => Math.abs((await boxOf(exercise)).y - y)).toBeLessThan(3);

  for (const width of [700, 360]) {
    await page.setViewportSize({ width, height: 420 });
    await app.arrive("?figure=graph,radius,answer#example/courier");
    await expect(app.button("Start again")).toBeInViewport({ ratio: 1 });
  }
});
