import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { COIN_QUERY, coin, exerciseFragment, modelFragment, save, share } from "./support/classroom";
import { expect, test } from "./support/fixture";

const frozen = (name) => readFileSync(new URL(`frozen/${name}`, import.meta.url), "utf8").trim();
const around = (radius) => modelFragment(coin(0.5), { uncertainty: { kind: "linf", radius } });
const screenIn = (link) => JSON.parse(inflateSync(Buffer.from(link.split("/").at(-1), "base64url")).toString());

/** A fair coin is won with 1/2 − 1/3, which no rounded radius gives. */
async function expectOneThird(app) {
  await expect(app.field("Radius")).toHaveValue("1/3");
  await expect(app.page.locator("[data-exact]")).toHaveText("exactly 1/6");
  await expect(app.field("Doubt")).toHaveValue("0.335");
}

async function retype(app, name, text) {
  await app.field(name).selectText();
  for (const key of text) {
    await app.page.keyboard.type(key);
    await app.settled();
  }
}

test("a typed fraction reaches the solver, a link, a file and the history as it is", async ({ app, page }) => {
  await app.goto(around(0.1));
  await retype(app, "Radius", "1/3");
  await app.field("Radius").blur();
  await expectOneThird(app);
  await page.reload();
  await expectOneThird(app);
  const link = await share(app);
  expect(link).toContain("#v2/");
  expect(screenIn(link).workspace.uncertainty).toEqual({ kind: "linf", radius: "1/3" });
  await app.button("Embed or save…").click();
  const [file] = Object.values(await save(app, "Save as a file"));
  expect(JSON.parse(file.toString())).toMatchObject({ rmdpLink: 2, screen: screenIn(link) });
});

test("a plain radius is still shared in version 1", async ({ app }) => {
  await app.goto(around(0.1));
  await retype(app, "Radius", "0.25");
  const link = await share(app);
  expect(link).toContain("#v1/");
  expect(screenIn(link).workspace.uncertainty).toEqual({ kind: "linf", radius: 0.25 });
});

test("the frozen link, link file and draft of version 2 still open", async ({ app, page }) => {
  await app.goto(frozen("link-2.txt"));
  await expectOneThird(app);
  await app.goto(around(0.1));
  await expect(app.field("Radius")).toHaveValue("0.1");
  await app.openFiles({ "coin.rmdp-link": frozen("screen-2.rmdp-link") });
  await expectOneThird(app);
  await page.evaluate((draft) => localStorage.setItem("rmdp.draft.frozen", draft), frozen("draft-2.txt"));
  await page.goto("about:blank");
  await app.goto();
  await expectOneThird(app);
});

test("the start of a mistyped number does not stay in force", async ({ app }) => {
  await app.goto(around(0.1));
  for (const [text, reason] of [
    ["1/", "is not a number"],
    ["1/0", "divides by zero"],
    ["0,2", "decimal comma"],
    ["0x1", "is not a number"],
    ["-1", "cannot be negative"],
  ]) {
    await retype(app, "Radius", text);
    await expect(app.field("Radius")).toHaveAccessibleDescription(new RegExp(reason));
    await app.expectValue(0.4);
    await app.field("Radius").blur();
    await expect(app.field("Radius")).toHaveValue("0.1");
  }
});

test("a constant is given a fraction exactly", async ({ app, page }) => {
  const model = modelFragment(`const p = 0.5\n${coin("p")}`);
  await app.goto(model);
  await retype(app, "p", "1/3");
  await expect(app.editor).toContainText("const p = 1/3");
  await expect(page.locator("[data-exact]")).toHaveText("exactly 1/3");
  await retype(app, "p", "0,15");
  await app.field("p").blur();
  await expect(app.field("p")).toHaveValue("1/3");
  await expect(app.field("p")).toHaveAccessibleDescription(/Not changed.*decimal comma/);
  await app.expectValue(1 / 3);

  await page.goto(`./?figure=value,p:0:1:0.1${model}`);
  await retype(app, "p", "1/3");
  await app.expectValue(1 / 3);
  await app.field("p").blur();
  await expect(app.field("p")).toHaveValue("1/3");
});

test("a mistake goes back to before the whole edit, as does Escape", async ({ app, page }) => {
  await app.goto(around(0.1));
  await app.field("Radius").focus();
  for (const key of ["End", "Backspace", "Backspace", ",", "2"]) await page.keyboard.press(key);
  await app.expectValue(0.4);
  await retype(app, "Radius", "0.25");
  await app.expectValue(0.25);
  await page.keyboard.press("Escape");
  await app.expectValue(0.4);
  await expect(app.field("Radius")).toHaveValue("0.1");
});

test("the discount, the steps and an open constant are number fields too", async ({ app }) => {
  const model =
    "mdp const double r; const int K = 4; module m x : bool; [] true -> true; endmodule rewards true : r; endrewards";
  await app.goto();
  await app.openFiles({ "one.prism": model });
  await retype(app, "r", "1/2");
  await retype(app, "r", "3,5");
  await app.setQuery("Rmax=? [Cdiscount=0.5]");
  await app.expectValue(1);
  await retype(app, "Discount", "2/3");
  await app.expectValue(1.5);
  await retype(app, "Discount", "0,9");
  await app.expectValue(1.5);
  await app.setQuery("Rmax=? [C<=2]");
  for (const [typed, value] of Object.entries({ "3.5": 1, "2*K": 4, Q: 4 })) {
    await retype(app, "Steps", typed);
    await app.expectValue(value);
  }
});

test("the precision, the confidence and a sweep's end take fractions, and go on showing them", async ({
  app,
  page,
}) => {
  await app.goto();
  await app.openFiles({ "coin.csv": "state,next,count\nstart,won,7\nstart,lost,3\n" });
  await retype(app, "Precision", "1/3000");
  await retype(app, "Level of confidence", "2/3");
  await expect(app.result).toContainText(/With 66\.6\d*% confidence/);
  await app.field("Level of confidence").blur();
  await expect(app.field("Precision")).toHaveValue("1/3000");
  await expect(app.field("Level of confidence")).toHaveValue("2/3");

  await app.goto(around(0.1));
  await page.getByRole("tab", { name: "Sensitivity" }).click();
  await retype(app, "to", "1/3");
  await app.field("to").blur();
  await expect(page.getByRole("region", { name: "Pictures" }).getByRole("slider")).toHaveAttribute(
    "aria-valuemax",
    String(1 / 3),
  );
  await expect(app.field("to")).toHaveValue("1/3");
});

test("a slider keeps its scale while it is moved", async ({ app }) => {
  await app.goto(around(0.9));
  await app.field("Doubt").fill("0.2");
  await expect(app.field("Radius")).toHaveValue("0.2");
  await expect(app.field("Doubt")).toHaveAttribute("max", "1");
});

test("an exercise's radius is kept as written", async ({ app }) => {
  const fields = `title: Coin\nkind: number\nquestion: How likely?\nquery: ${COIN_QUERY}\nuncertainty: linf:1/3`;
  await app.goto(exerciseFragment(`exercise 1\n${fields}\ntolerance: 0.01\nmodel:\n${coin(0.5)}`));
  await app.field("Your answer").fill("1/6");
  await app.button("Check").click();
  await app.button("Show the solver").click();
  await expectOneThird(app);
});
