import { expect } from "@playwright/test";
import { frozen, SHEET, zip } from "../support/sheets";
import { test } from "./fixture";
import { button, field, type User } from "./user";

const COURIER = 0.697561;
const STATE = { css: ".stage .state" };

async function choose(user: User, menu: string, item: string): Promise<void> {
  await user.click(button(menu));
  await user.click({ css: "[role=menuitem]", name: item });
}

function seesStep(user: User, step: number): Promise<void> {
  return user.until(async () => expect((await user.find({ css: "[data-step]" })).data.step).toBe(String(step)));
}

test("the first screen is solved, edited, stepped through and shared", async ({ user, site, newSite }) => {
  await user.driver.visit(site.url);
  await user.seesValue(COURIER);
  await user.sees(STATE);
  await user.looksAt("first");

  await user.fill(field("Model"), "label goal: won\nstate won\nstate lost\ninitial start\nstate start\n");
  await user.driver.type("  toss -> won 0.25, lost 0.75");
  await user.fill(field("Query"), 'Pmaxmin=? [F "goal"]');
  await user.fill(field("Radius"), "0.2");
  await user.seesValue(0.15);
  await user.looksAt("edited");

  await user.click(button("Reset"));
  await seesStep(user, 0);
  await user.click(button("Step"));
  await seesStep(user, 1);
  await user.click(button("Back"));
  await seesStep(user, 0);
  await user.click(button("Run"));
  await user.seesValue(0.15);

  await user.click(button("Share"));
  await user.sees({ css: ".notice" });
  let fragment = "";
  await user.until(async () => {
    fragment = await user.driver.run(() => location.hash);
    expect(fragment).toMatch(/^#v\d/);
  });
  await user.driver.visit((await newSite()).url + fragment);
  await user.seesValue(0.15);
  await user.sees(field("Model"), "won 0.25");
  await user.looksAt("linked");
});

test("each tab of the lake opens, and fits the window", async ({ user, site }) => {
  await user.driver.visit(site.url);
  await choose(user, "Examples", "The slippery lake");
  await user.seesValue(8.146693);
  for (const name of ["Grid", "Compare", "Simulate", "Data", "Sets", "Game", "Sensitivity", "Graph"]) {
    await user.click({ css: "[role=tab]", name });
    await user.sees({ css: ".area-views [role=tab][aria-selected=true]" }, name);
    await user.driver.run(() => document.querySelector(".area-views").scrollIntoView());
    await user.looksAt(`lake-${name}`);
  }
});

test("a model is drawn, undone and redone", async ({ user, site }) => {
  const drawn = (name: string) => ({ css: ".paper .state", name });
  await user.driver.visit(site.url);
  await user.click(button("New"));
  for (const name of ["start", "won", "lost"]) {
    await user.click(button("Add state"));
    await user.answer(field("Name of the state"), name);
    await user.sees(drawn(name));
  }
  await user.drag(drawn("start"), drawn("won"));
  await user.answer(field("Name of the action"), "toss");
  await user.drag({ css: ".paper .action", name: "action toss" }, drawn("lost"));
  await user.sees(field("Probability of lost"));
  await user.fill(field("Probability of won"), "1/4\n");
  await user.answer(field("Probability of lost"), "0.75");
  await user.sees(field("Model"), "toss -> won 1/4, lost 0.75");
  await user.looksAt("drawing-odds");
  await user.click(drawn("won"));
  await user.click(button("Target"));
  await user.seesValue(0.25);
  await user.looksAt("drawing");

  await user.click(button("Undo"));
  await user.seesValue(0);
  await user.click(button("Redo"));
  await user.seesValue(0.25);
});

test("a lesson's figure moves, and its exercise is marked", async ({ user, site }) => {
  await user.driver.visit(`${site.url}#lesson/five-minutes`);
  await user.reach({ css: "figure[data-id=doubt] figcaption" });
  const frame = "figure[data-id=doubt][data-ready=true] iframe";
  await user.fill({ ...field("Radius"), frame }, "0.1");
  await user.seesValue(0.67, frame);
  await user.looksAt("lesson");
  await user.fill({ css: "[data-id=friend] input" }, "1\n");
  await user.sees({ css: "[data-id=friend] [data-outcome=right]" });
  await user.looksAt("exercise");
});

test("a sheet is handed out, handed in and marked", async ({ user, site, newSite }) => {
  async function fragmentOfLink(): Promise<string> {
    await user.sees(field("Link"), "#");
    return new URL((await user.find(field("Link"))).text).hash;
  }
  await user.driver.visit(`${site.url}#write`);
  await user.upload("Open a file…", "sheet.md", SHEET);
  await user.sees({ css: "[aria-label=Preview]" }, "Set the toll");
  await user.looksAt("write");
  await user.click(button("Hand it out"));
  const sheet = await fragmentOfLink();
  await user.looksAt("hand-out");

  await user.driver.visit((await newSite()).url + sheet);
  await user.fill({ css: "[data-id=cost] input" }, "4");
  await user.click({ css: "[data-id='2'] label", name: "bridge" });
  await user.click(button("Hand in"));
  await user.fill(field("Your name"), "Zoe");
  await user.sees({ css: "dialog" }, "2 of 4");
  await user.until(async () => expect((await user.find(button("Save as a file"), true)).point).toBeTruthy());
  const handIn = await fragmentOfLink();
  await user.looksAt("hand-in");

  await user.driver.visit(site.url + handIn);
  await user.click(button("Add it to the marks"));
  await user.sees({ css: "table[aria-label=Marks]" }, /Zoe.*✓.*✓/);
  await user.upload(
    "Add files…",
    "class.zip",
    zip({ "Bo B_3/essay.pdf": "%PDF-1.7", "Ada L_1/answers": frozen("hand-in-1.rmdp-hand-in") }),
  );
  await user.sees({ css: "main [role=status]" }, "2 hand-ins marked, 1 not.");
  await user.looksAt("marks");
});

test("the site works offline, and its copy is updated", async ({ user, site }) => {
  const { driver } = user;
  // Firefox's driver reloads past the service worker, as Shift and Reload does.
  async function comeBack(): Promise<void> {
    await driver.visit("about:blank");
    await driver.visit(site.url);
  }
  const seesRelease = (name: string) =>
    user.until(async () => expect(await driver.run(() => document.title)).toMatch(name));
  await driver.visit(site.url);
  await user.seesValue(COURIER);
  await user.until(async () => expect(await driver.run(() => !!navigator.serviceWorker.controller)).toBe(true));

  site.publish("two");
  await comeBack();
  await seesRelease("one rmdp");
  await user.seesValue(COURIER);
  await user.click(button("Reload"));
  await seesRelease("two rmdp");
  await user.seesValue(COURIER);

  site.goDown();
  await comeBack();
  await seesRelease("two rmdp");
  await user.seesValue(COURIER);
  // Neither visit has loaded the course.
  await user.click(button("Course"));
  await user.click({ css: "a[href='#lesson/five-minutes']" });
  await user.sees({ css: ".stage .state", frame: "figure[data-ready=true] iframe" });
  await user.looksAt("offline");
});
