import { readFileSync } from "node:fs";
import { choose, coin, fragment, modelFragment, save, share, stranger } from "./support/classroom";
import { expect, test } from "./support/fixture";

const frozen = (name) => readFileSync(new URL(`frozen/${name}`, import.meta.url), "utf8");

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

test("a link shows the same screen to someone else", async ({ app, page, browser }) => {
  await app.goto("#example/machine");
  await app.setModel(`${await app.editor.innerText()}\n# ünï 模型 🎲`);
  await app.setQuery("Rminmax=? [Cdiscount=0.8]");
  await app.field("Algorithm").selectOption("bounded");
  await page.getByRole("tab", { name: "Sets" }).click();
  await page.getByRole("tab", { name: "All states" }).click();
  await page
    .getByRole("gridcell", { name: "worn" })
    .or(page.getByRole("rowheader", { name: "worn" }))
    .click();
  for (const button of ["Reset", "Step", "Step", "Step"]) await app.press(button);
  const link = await share(app);
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);

  const other = await stranger(browser, link);
  expect(await other.bounds()).toEqual(await app.bounds());
  await expect(other.result).toHaveAttribute("data-status", "running");
  await expect(other.editor).toContainText("ünï 模型 🎲");
  await expect(other.query).toHaveValue("Rminmax=? [Cdiscount=0.8]");
  await expect(other.field("History")).toHaveValue("3");
  await expect(other.field("Algorithm")).toHaveValue("bounded");
  await expect(other.page.getByRole("row", { selected: true })).toContainText("worn");
  await expect(other.page.getByRole("tab", { name: "Sets" })).toHaveAttribute("aria-selected", "true");

  // An address that no longer describes the screen is taken away.
  await app.press("Step");
  await expect(page).not.toHaveURL(/#/);
});

test("examples and exercises have short links, and Back returns through them", async ({ app, page }) => {
  await app.goto();
  expect(await share(app)).toMatch(/\/courses\/rmdp\/#example\/courier$/);
  await choose(app, "Examples", "The slippery lake");
  await expect(page).toHaveURL(/#example\/lake$/);
  await choose(app, "Exercises", "One Bellman update");
  await expect(app.field("Your answer")).toBeVisible();
  expect(await share(app)).toMatch(/#exercise\/one-update$/);
  await page.goBack();
  await expect(app.editor).toContainText("module skater");
  await app.expectValue(8.1466929, 1e-7);
});

test("the frozen link and link file of version 1 still open", async ({ app, page }) => {
  async function expectFrozenScreen() {
    await expect(app.editor).toContainText("const p");
    await expect(app.field("p")).toHaveValue("0.5");
    await expect(app.field("History")).toHaveValue("2");
    await expect(page.getByRole("row", { selected: true })).toContainText("again");
    // With the radius, a toss wins with 0.4 and is lost with 0.35.
    await expect.poll(async () => (await app.bounds()).lower).toBeCloseTo(0.4);
  }
  await app.goto(frozen("link-1.txt").trim());
  await expectFrozenScreen();
  await choose(app, "Examples", "The burglar");
  await app.openFiles({ "renamed.txt": frozen("screen-1.rmdp-link") });
  await expectFrozenScreen();
});

test("a link that is too long for mail offers a file, which opens again", async ({ app, page, browser }) => {
  await app.goto(modelFragment(coin(0.3)));
  const noise = Array.from({ length: 400 }, (_, index) => `# ${Math.sin(index)}`).join("\n");
  await app.setModel(coin(0.25) + noise);
  const link = await share(app);
  await expect(page.locator(".notice")).toContainText("too long for mail or chat");
  const file = await save(app, "Save as a file");
  expect(Object.keys(file)).toEqual(["linked.rmdp-link"]);

  const other = await stranger(browser, link);
  await other.expectValue(0.25);
  await choose(other, "Examples", "The burglar");
  await other.openFiles(file);
  await other.expectValue(0.25);
  await other.openFiles({ "cut.rmdp-link": file["linked.rmdp-link"].subarray(0, 500) });
  await expect(other.page.getByRole("alert")).toContainText("cut off or damaged");
});

test("a model that is too large for any link gets only the file", async ({ app, page }) => {
  await app.goto();
  await app.openFiles({ "large.rmdp": coin(0.3) + "# padding\n".repeat(600_000) });
  await app.button("Share").click();
  await expect(page.locator(".notice")).toContainText("too large for a link");
  await expect(page).not.toHaveURL(/#/);
  expect(Object.keys(await save(app, "Save as a file"))).toEqual(["large.rmdp-link"]);
});

test("a bad link says what is wrong with it, and the page goes on", async ({ app, page }) => {
  const good = modelFragment(coin(0.3));
  await app.goto(good.slice(0, -1));
  await expect(page.getByRole("alert")).toContainText("cut off");
  await expect(app.editor).toContainText("depot");

  for (const [link, words] of [
    ...[2, 3, 4, 6, 9, 60].map((length) => [good.slice(0, length), "cut off"]),
    [`${good.slice(0, 40)}AAAA${good.slice(44)}`, "damaged"],
    [good.replace("#v1", "#v3"), "newer version"],
    ["#example/lak", 'no example "lak"'],
    [modelFragment(" ".repeat(200e6)), "more than 5 MB"],
    [fragment([1]), "describes no screen"],
    [modelFragment(coin(0.3), { files: [] }), '"files" is not valid'],
    [modelFragment(coin(0.3), { step: -1 }), '"step" is not valid'],
    [modelFragment(coin(0.3), { algorithm: "constructor" }), '"algorithm" is not valid'],
    [modelFragment(coin(0.3), { constants: { p: {} } }), '"constants" is not valid'],
  ]) {
    await app.button("Dismiss").click();
    await app.goto(link);
    await expect(page.getByRole("alert")).toContainText(words);
  }
  await app.expectValue(0.697561, 1e-7);
});

test("a link survives what mail does to it, and settings that this release does not know", async ({ app }) => {
  await app.goto(`${modelFragment(coin(0.3)).replaceAll("/", "%2F")}).`);
  await app.expectValue(0.3);
  await app.goto(modelFragment(coin(0.4), { later: 1, tabs: { views: "later" }, selectedState: "gone", step: 1e15 }));
  await expect(app.editor).toContainText("0.4");
  await app.expectValue(0.4);
});

test("a link that starts a huge build can be cancelled", async ({ app, page }) => {
  const commands = "[] x<99999 -> (x'=x+1);\n[] y<99999 -> (y'=y+1);\n";
  const idle = Array.from({ length: 400 }, (_, index) => `[] x*y+x=${-index - 1} -> true;`).join("\n");
  const huge = `mdp\nmodule m\nx : [0..99999];\ny : [0..99999];\n${commands}${idle}\nendmodule`;
  await page.goto(`./${modelFragment(huge, { query: "Pmax=? [F x=5]" })}`);
  await app.button("Cancel").click();
  await expect(app.result).toContainText("Cancelled");
  await expect(app.editor).toContainText("99999");
  await choose(app, "Examples", "The courier");
  await app.expectValue(0.697561, 1e-7);
});

test("markup in a name or a label that arrives by link stays text", async ({ app, page }) => {
  const markup = "<img src=x onerror=alert(1)><b>";
  page.on("dialog", () => expect("a script").toBe("never run"));
  const text = `label "${markup}": end\nstate "${markup}"\n "${markup}" -> end\n other -> "=1+1"\nstate "=1+1"\nstate end`;
  const settings = { files: [{ name: markup, text }], query: `Pmax=? [F "${markup}"]`, selectedState: markup };
  await app.goto(modelFragment(text, settings));
  await app.expectValue(1);
  await expect(app.result).toContainText(markup);
  for (const tab of await page.getByRole("tab").all()) await tab.click();
  await app.setModel(`${text}\n`);
  await app.button("Drafts").click();
  await expect(page.getByRole("dialog")).toContainText(markup);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});

test("an embedded page has no header, keeps no drafts, and opens in a tab", async ({ app, page, context, baseURL }) => {
  await app.goto("#example/lift");
  await share(app);
  await app.button("Embed or save…").click();
  await app.expectAccessible();
  const code = await app.field("Code for a course page").inputValue();
  expect(code).toContain(`src="${baseURL}?embed#example/lift"`);

  await page.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body: code }));
  await page.goto("/course.html");
  const frame = page.frameLocator("iframe");
  await expect(frame.getByRole("status")).toHaveAttribute("data-status", "converged");
  await expect(frame.getByRole("button", { name: "Examples" })).toHaveCount(0);
  await frame.getByRole("textbox", { name: "Model", exact: true }).click();
  await page.keyboard.insertText("# in the frame\n");
  const opening = context.waitForEvent("page");
  await frame.getByRole("button", { name: "Open in a new tab" }).click();
  const tab = await opening;
  await expect(tab.getByRole("textbox", { name: "Model", exact: true })).toContainText("in the frame");
  await tab.getByRole("button", { name: "Drafts" }).click();
  await expect(tab.getByRole("dialog")).toContainText("None yet");
});
