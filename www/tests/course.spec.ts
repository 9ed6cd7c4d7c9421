import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { WEEK_1 } from "./course/week1";
import { WEEK_2 } from "./course/week2";
import { WEEK_3 } from "./course/week3";
import { expect, test } from "./support/fixture";
import { COURSE, Figure, Reader } from "./support/lesson";

for (const { name, text } of COURSE) {
  test(`the lesson ${name} can be worked through, and its numbers are the solver's`, async ({ app, page }) => {
    const reader = await Reader.of(page, text);
    const { title, exercises } = reader.lesson;
    expect(exercises.length).toBeGreaterThanOrEqual(3);
    await page.goto("./#course");
    await page.getByRole("link", { name: title, exact: true }).click();
    await expect(page.locator(".formula .katex").first()).toBeVisible();
    await expect(page.locator(".formula:not(:has(.katex))")).toHaveCount(0);

    await { ...WEEK_1, ...WEEK_2, ...WEEK_3 }[name](reader);
    reader.expectComplete();
    await expect(page.locator(".course-progress")).toHaveText(`${exercises.length} of ${exercises.length} solved`);
    await app.expectAccessible();
  });
}

test("a lesson works by keyboard on a phone, and its answers are kept", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await page.goto("./#course");
  await app.expectAccessible();
  await page.getByRole("link", { name: "Start with lesson 1" }).press("Enter");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("A decision, a doubt, an adversary");
  await expect(page.locator("figure[data-ready=true]")).toHaveCount(3);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  const figure = new Figure(page.frameLocator("figure[data-id=doubt] iframe"));
  await figure.field("Doubt").press("PageUp");
  await figure.field("Doubt").press("PageUp");
  await expect(figure.firstMove).toHaveText("river");
  await figure.button("Start again").press("Enter");
  await expect(figure.firstMove).toHaveText("hills");

  const [solved, begun] = ["flip", "friend"].map((id) => page.locator(`.lesson-exercise[data-id=${id}]`));
  await solved.getByRole("textbox").focus();
  await page.keyboard.type("0.05\n");
  await expect(solved).toContainText("Right.");
  await begun.getByRole("textbox").focus();
  await page.keyboard.type("0.5\n");
  await expect(begun).toContainText("Not yet.");
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(begun).toContainText("Hint 1.");

  // The figures have left no entries in the history.
  await page.goBack();
  await expect(page.getByRole("listitem").first()).toContainText("1 of 3 solved");
  await page.getByRole("link", { name: "Playground", exact: true }).click();
  await app.settled();
  await page.goto("./#lesson/five-minutes");
  await expect(solved).toContainText("Why.");
  await expect(begun.getByRole("textbox")).toHaveValue("0.5");

  await page.goto("./#lesson/no-such-thing");
  await expect(page.getByRole("alert")).toContainText('There is no lesson "no-such-thing"');
});

test("a lesson that was never opened works offline, with answers from an earlier release", async ({
  page,
  context,
}) => {
  await page.goto("./#course");
  await page.evaluate(
    async (stored) => {
      for (const [key, value] of stored) localStorage.setItem(key, value);
      await navigator.serviceWorker.ready;
    },
    readFileSync("tests/frozen/answers-1.txt", "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split("\t")),
  );
  await context.setOffline(true);
  await page.reload();
  await page.getByRole("link", { name: "Go on with lesson 1" }).click();
  await expect(page.locator(".lesson-exercise[data-id=carriers]")).toContainText("Right.");
  await expect(page.locator("figure[data-ready=true]")).toHaveCount(3);
  expect(await page.evaluate(async () => (await document.fonts.load("1em KaTeX_Main")).length)).toBe(1);
});

test("a single figure can be put on another site", async ({ app, page }) => {
  await page.goto("./?figure=graph,radius,answer,no-such-part#example/courier");
  const figure = new Figure(page);
  await figure.slide("Doubt", 0.25);
  await expect(figure.firstMove).toHaveText("river");
  await expect(app.editor).toHaveCount(0);
  await app.expectAccessible();
  await app.button("Embed").click();
  const code = await page.getByRole("textbox", { name: "Code for a course page" }).inputValue();
  expect(await page.evaluate(() => localStorage.length)).toBe(0);

  const elsewhere = await page.context().newPage();
  await elsewhere.setContent(code);
  await expect(new Figure(elsewhere.frameLocator("iframe")).firstMove).toHaveText("river");
});

test("a figure can show the editor, the table and the choices of the question", async ({ app, page }) => {
  await page.goto("./?figure=editor,table,environment,algorithm,value#example/courier");
  const figure = new Figure(page);
  const worst = await figure.value();
  await app.field("Environment").selectOption("max");
  expect(await figure.value()).toBeGreaterThan(worst);
  await app.field("Algorithm").selectOption("game");
  await app.setModel("label home: b\nstate a\n  go -> b [0.2, 0.4], c [0.6, 0.8]\nstate b\nstate c");
  await app.expectValue(0.4);
  await expect(page.locator(".figure-table")).toContainText("go");
  await app.expectAccessible();
});

test("a stranger's lesson stays text, and loads nothing", async ({ page, baseURL }) => {
  const address = `${baseURL}not-to-be-loaded`;
  const markup = `<img src="${address}" onerror="document.title = 'changed'">`;
  const formulas = [`\\includegraphics{${address}}`, `\\href{${address}}{a}`, "\\def\\a{\\a\\a}\\a"];
  const text = [
    `---\nlesson: 1\ntitle: ${markup}\n---`,
    markup,
    ...formulas.map((tex) => `$${tex}$`),
    `~~~model m\nstate a\n  go -> ${JSON.stringify(markup)}\nstate ${JSON.stringify(markup)}\n~~~`,
    `~~~figure\nmodel: m\nquery: Pmax=? [F a]\nshow: graph\ncaption: ${markup}\n~~~`,
  ].join("\n\n");
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  const data = deflateSync(text).toString("base64url");
  await page.goto(`./#sheet/v1/${data.length}/${data}`);

  await expect(page.getByRole("heading", { level: 1 })).toHaveText(markup);
  await expect(page.locator("figcaption")).toContainText(markup);
  await expect(page.frameLocator("iframe").locator(".figure-graph")).toContainText("<img");
  await expect(page.locator(".formula[title]")).toHaveText(formulas[2]);
  await expect(page.locator("article :is(img, a, script)")).toHaveCount(0);
  expect(requests).not.toContain(address);
});
