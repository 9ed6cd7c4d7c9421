import { expect, test } from "./support/fixture";

const SERVER = `label request: asked
label answer: served
state idle
  wait -> idle [0.5, 0.9], asked [0.1, 0.5]
state asked
  hurry -> served [0, 1], asked [0, 1]
  work -> served [0.2, 0.4], asked [0.6, 0.8]
state served
  rest -> idle [0.9, 1], served [0, 0.1]
`;

test("the patrol's automaton stands beside the grid, and turns it to a memory", async ({ app, page }) => {
  await app.goto("#example/patrol");
  await app.expectValue(0.8);
  const memories = page.getByRole("listbox", { name: "Memories of the automaton" });
  await expect(memories.getByRole("option", { selected: true })).toHaveAccessibleName(
    /^q0, .*awaits "gate".*initial, .*on gate to q1 with priority 0/,
  );
  await expect(page.getByText("the task can be kept for ever")).toBeVisible();
  await expect(page.getByText("With the memory q0")).toBeVisible();
  await memories.getByRole("option", { name: /^q1/ }).click();
  await expect(page.getByText("With the memory q1")).toBeVisible();
  await expect(memories.getByRole("option", { selected: true })).toHaveAccessibleName(/^q1/);
  await memories.press("ArrowDown");
  await expect(memories.getByRole("option", { selected: true })).toHaveAccessibleName(/^q0/);
  await app.expectAccessible();
});

test("a walk marks its memory and its edge, and many walks earn the value", async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.goto("#example/patrol");
  await app.button("Watch a walk").click();
  const line = page.locator(".walk-line p");
  const current = page.getByRole("listbox", { name: "Memories" }).getByRole("option", { selected: true });
  await expect(line).toHaveAttribute("data-moves", "0");
  await expect(current).toHaveAccessibleName(/^q0/);
  for (let moves = 1; !/led to x=4,y=0 \| q1/.test(await line.innerText()); moves++) {
    expect(moves).toBeLessThan(20);
    await app.button("One move").click();
    await expect(line).toHaveAttribute("data-moves", String(moves));
  }
  await expect(current).toHaveAccessibleName(/^q1/);
  await expect(page.locator(".automaton .taken .guard > text")).toHaveText("gate");
  await expect(page.getByText("With the memory q1")).toBeVisible();
  await app.expectAccessible();

  await app.field("Walks").selectOption("1000");
  await expect(page.locator(".walks-summary")).toContainText(/The mean of 1,000 walks is 0\.(7[6-9]|8[0-3]|8 )/);
  await page.getByRole("tab", { name: "Compare" }).click();
  await expect(page.getByRole("row", { name: /^Robust policy/ })).toContainText("0.8");
});

test("the common tasks are offered in words, and read back from their text", async ({ app, page }) => {
  await app.goto();
  await app.openFiles({ "server.rmdp": SERVER });
  await app.field("Objective").selectOption({ label: "Answer every request" });
  await app.field("Request").fill('"request"');
  await app.field("Response").fill('"answer"');
  await expect(app.query).toHaveValue('Pmaxmin=? [G ("request" => F "answer")]');
  await expect(page.locator("#query-words")).toContainText("reaching answer after every visit to request");
  await app.expectValue(1);
  await expect(page.getByRole("option", { name: /^asked \| q1.*policy: work/ }).first()).toBeAttached();
  await page.getByRole("tab", { name: "Automaton" }).click();
  await expect(page.getByRole("option", { name: /^asked, .*policy: work/ })).toBeAttached();
  await expect(page.getByRole("option", { name: /^q1/ }).locator("text")).toHaveText(["q1", 'F "answer"']);

  await app.field("Objective").selectOption({ label: "Stay from some time on" });
  await expect(app.query).toHaveValue('Pmaxmin=? [F G "answer"]');
  await expect(page.locator("#query-words")).toContainText("staying in answer from some time on");
  await app.expectValue(0);

  await app.setQuery('Pmaxmin=? [(G F idle) & (G F served) & (G !"request")]');
  await expect(app.field("Objective")).toHaveValue("recurrence");
  await expect(app.field("Visit")).toHaveValue("idle, served");
  await expect(app.field("Keep to")).toHaveValue('!"request"');
  await app.setQuery("Pmaxmin=? [(G F idle) | (F G served)]");
  await expect(app.field("Objective")).toHaveValue("written");
  await app.setQuery("Pmaxmin=? [G F<=40 idle]");
  await expect(page.getByText("too large to draw")).toBeVisible();
});

test("an unsolved picture shows the model, and nothing of its product", async ({ page }) => {
  await page.goto("./?figure=graph,unsolved#example/patrol");
  await expect(page.getByRole("option", { name: /^x=0,y=2/ })).toBeVisible();
  await expect(page.getByRole("option", { name: /\| q0/ })).toHaveCount(0);
});
