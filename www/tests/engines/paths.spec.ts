import { expect } from "@playwright/test";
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
  await user.sees({ css: "[data-exact]" });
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

test("every picture of the lake is drawn", async ({ user, site }) => {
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

test("the site works offline, and its copy is updated", async ({ user, site }) => {
  const { driver } = user;
  const seesRelease = (name: string) =>
    user.until(async () => expect(await driver.run(() => document.title)).toMatch(name));
  await driver.visit(site.url);
  await user.seesValue(COURIER);
  await user.until(async () => expect(await driver.run(() => !!navigator.serviceWorker.controller)).toBe(true));

  site.publish("two");
  await driver.reload();
  await seesRelease("one rmdp");
  await user.click(button("Reload"));
  await seesRelease("two rmdp");
  await user.seesValue(COURIER);

  site.goDown();
  await driver.reload();
  await seesRelease("two rmdp");
  await user.seesValue(COURIER);
  // Neither visit has loaded the course.
  await user.click(button("Course"));
  await user.click({ css: "a[href='#lesson/five-minutes']" });
  await user.sees({ css: ".stage .state", frame: "figure[data-ready=true] iframe" });
  await user.looksAt("offline");
});
