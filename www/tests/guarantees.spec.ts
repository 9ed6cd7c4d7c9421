import { expect, test } from "./support/fixture";

const LUCKY = "state,action,next,count\nmild,drug,well,900\nmild,drug,lost,100\nmild,herb,well,1\n";
const STARTS = `initial small 0.75, large 0.25
state small
  sell reward 1 -> small
  grow -> large
state large
  sell reward 4 -> large
`;

test.beforeEach(({ app }) => app.goto());

test("an answer that leans on the unseen says so, and offers to allow for it", async ({ app, page }) => {
  await app.openFiles({ "lucky.csv": LUCKY });
  await app.expectValue(1);
  await expect(page.locator(".beside-leaning")).toContainText(/herb.*drug.*0\.8731/);
  await app.expectAccessible();
  await app.button("Why the gap?").click();
  await expect(page.getByRole("row", { name: /herb taken on trust/ })).toBeVisible();
  await app.button("Allow for unseen outcomes").click();
  await app.expectValue(0.8731201361593109, 1e-7);
  await expect(page.locator(".beside-leaning")).toHaveCount(0);
  await page.reload();
  await app.expectValue(0.8731201361593109, 1e-7);
});

test("frequencies guarantee nothing", async ({ app, page }) => {
  await app.openFiles({ "lucky.csv": LUCKY });
  await app.button("Why the gap?").click();
  await expect(page.getByText("Guaranteed by this data")).toBeVisible();
  await app.field("Sets from the data").selectOption("point");
  await expect(page.getByText("Worst case, with no guarantee")).toBeVisible();
});

test("the page asks what is wanted of a table, and does not guess", async ({ app }) => {
  await app.openFiles({
    "ward.csv": "state,action,next,p,monthly cost\nill,wait,died,0.4,1\nill,wait,left,0.6,1\nill,treat,left,1,3\n",
  });
  await expect(app.result).toContainText("the table does not say what is good");
  await expect(app.query).toHaveValue("");
  await expect(app.query).toHaveAccessibleDescription(/^Say what you want/);
  await expect(app.query).toHaveAttribute("aria-invalid", "false");
  await app.expectAccessible();
  await app.field("What do you want?").selectOption("To avoid died");
  await app.expectValue(0);
  await app.field("What do you want?").selectOption({ label: "Less monthly cost" });
  await app.expectValue(1);
});

test("a distribution has one value, and a horizon has a field for its discount", async ({ app, page }) => {
  await app.openFiles({ "farm.rmdp": STARTS });
  await app.field("Objective").selectOption("finite-horizon");
  await app.field("Steps").fill("2");
  await expect(app.query).toHaveValue("Rmaxmin=? [C<=2]");
  await app.field("Discount").pressSequentially("0.5");
  await expect(app.query).toHaveValue("Rmaxmin=? [C<=2discount=0.5]");
  await app.expectValue(3);
  await expect(app.result).toContainText("the initial distribution");
  await expect(page.getByText("start 0.75")).toBeVisible();
  await app.field("Discount").fill("");
  await app.expectValue(5);
});
