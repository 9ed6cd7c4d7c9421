import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { choose } from "./support/classroom";
import { expect, test } from "./support/fixture";

const sample = (name: string) => readFileSync(new URL(`../../tests/formats/samples/${name}`, import.meta.url));

test.beforeEach(({ app }) => app.goto());

test("a compressed parametric model opens as text, with a field for each parameter", async ({ app, page }) => {
  await app.openFiles({ "coin.drn.xz": sample("storm-parametric.drn.xz") });
  await expect(page.getByRole("tab", { name: "coin.drn", exact: true })).toBeVisible();
  await app.field("p").fill("1/3");
  await app.field("q").fill("0.25");
  await app.setQuery('P=? [F "won"]');
  await app.expectValue(0.25);

  await app.openFiles({ "model.nc": Buffer.from("CDF\x01\0\0\0\0") });
  await expect(page.getByRole("alert")).toContainText(/NetCDF.*CSV/);
  await app.expectValue(0.25);
});

test("Storm's explicit files open together, compressed or not", async ({ app }) => {
  const others = ["ferry.lab", "ferry.state.rew", "ferry.trans.rew", "ferry.choicelab"];
  await app.openFiles({
    ...Object.fromEntries(others.map((name) => [name, sample(name)])),
    "ferry.tra.gz": gzipSync(sample("ferry.tra")),
  });
  await app.setQuery('Rmax=? [F "over" | "sunk"]');
  await app.expectValue(8);
});

test("the policies of Storm and PRISM are tried on the open model", async ({ app, page }) => {
  await app.openFiles({ "walk.prism": sample("walk.prism") });
  await app.setQuery("Pmax=? [F x=2]");
  const beside = page.locator(".beside-pinned");
  await app.openFiles({ "storm.json": sample("walk-scheduler.json") });
  await expect(beside).toContainText("0.5");
  await app.openFiles({ "prism.txt": "(0)=0.2:safe+0.8:bold\n" });
  await expect(beside).toContainText("0.7");
  await app.openFiles({ "steps.txt": "(0),0=safe\n(0),1=bold\n" });
  await expect(page.getByRole("alert")).toContainText("has a memory");
  await app.expectValue(0.75);
});

test("a UMB file for Storm alone keeps the rewards of successors", async ({ app, page }) => {
  await app.openFiles({ "toss.rmdp": "state a\n toss -> a 0.5 reward 4, b 0.5\nstate b" });
  const saving = page.waitForEvent("download");
  await choose(app, "Export", "UMB for Storm alone");
  const archive = gunzipSync(readFileSync(await (await saving).path())).toString("latin1");
  expect(archive).toContain("branches/values.bin");
  expect(archive).not.toContain("rmdp/with-zeros");
  await choose(app, "Export", "Model as UMB");
  await expect(page.getByRole("alert")).toContainText("their average");
});
