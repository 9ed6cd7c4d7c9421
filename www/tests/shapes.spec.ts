import { resolve } from "node:path";
import { expect, test } from "./support/fixture";

const READING = { name: "How the model was read" };

test.beforeEach(({ app }) => app.goto());

async function open(app, path: string): Promise<void> {
  const chooser = app.page.waitForEvent("filechooser");
  await app.button("Open").click();
  await (await chooser).setFiles(resolve(path));
}

test("workbooks of LibreOffice and of openpyxl open as their sheets", async ({ app, page }) => {
  for (const [path, sheet, query, value] of [
    ["../tests/formats/samples/clinic.ods", "Moves & odds", 'R{"cost"}minmin=? [F "Dead"]', 10627.5],
    ["../models/workbooks/cohort.xlsx", "Transitions", 'R{"qaly"}maxmin=? [C<=40discount=1/1.03]', 7.1246816247],
    ["../tests/formats/samples/clinic.xlsx", "Moves & odds", 'Tminmin=? [F "Dead"]', 6.875],
  ] as const) {
    await open(app, path);
    await expect(app.field("Sheet")).toHaveValue(sheet);
    await app.setQuery(query);
    await app.expectValue(value, 1e-6);
    await expect(page.getByRole("region", READING)).toContainText("It is a matrix of intervals");
  }
  await app.expectAccessible();
  await app.field("Sheet").selectOption("Old");
  // The sheet of costs belongs to the other model, and is not dropped in silence.
  await expect(app.problems.first()).toContainText("the model has no state Well");
  await expect(app.field("Column done")).toHaveValue("terminated");
});

test("a column that may hold the weights is asked about, with a button for each answer", async ({ app }) => {
  await app.openFiles({ "flows.csv": "source,target,share\nordered,paid,0.9\nordered,lost,0.1\n" });
  await expect(app.button("There is no count column")).toBeVisible();
  await app.button("Read “share” as probability").click();
  await app.setQuery('P=? [F "paid"]');
  await app.expectValue(0.9);
});

test("rewards come from a second table, and from any columns that are chosen", async ({ app }) => {
  await app.openFiles({ "days.csv": "state,days_cost\na,3\n", "moves.csv": "state,next,p,qaly,price\na,b,1,1,7\n" });
  await app.field("Column price").selectOption("reward");
  for (const [name, value] of Object.entries({ qaly: 1, price: 7, days_cost: 3 })) {
    await app.setQuery(`R{"${name}"}=? [C]`);
    await app.expectValue(value);
  }
});
