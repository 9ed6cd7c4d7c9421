// Links that the Python package makes. `scripts/python` installs it.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, test } from "./support/fixture";

const SCRIPT = `
import json, sys
import numpy as np
import rmdp

text = rmdp.parse("const p\\nstate café\\n toss -> won p, lost 1 - p\\nstate won\\nstate lost", constants={"p": "1/2"})
arrays = rmdp.from_arrays(np.array([[[0.5, 0.5], [0, 1]]]), np.array([[1.0], [0.0]]))
print(json.dumps([
    text.link("Pmaxmin=? [F won]", uncertainty="linf:1/3", site=sys.argv[1]),
    arrays.link("Rmaxmin=? [Cdiscount=0.5]", uncertainty="l1:0.5", site=sys.argv[1]),
]))
`;

test("a link from Python opens its model, constants, query and doubt", async ({ app, page, baseURL }) => {
  const output = execFileSync(resolve("../target/python/bin/python"), ["-c", SCRIPT, baseURL], { encoding: "utf8" });
  const [ofText, ofArrays] = JSON.parse(output);
  await page.goto(ofText);
  await expect(app.editor).toContainText("state café");
  await expect(app.field("p")).toHaveValue("1/2");
  await expect(app.field("Radius")).toHaveValue("1/3");
  await expect(page.locator("[data-exact]")).toHaveText("exactly 1/6");

  await page.goto(ofArrays);
  await expect(app.query).toHaveValue("Rmaxmin=? [Cdiscount=0.5]");
  // The walk stays with a chance of at least a quarter.
  await app.expectValue(1 / (1 - 0.5 * 0.25));
});
