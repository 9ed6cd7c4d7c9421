import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { coin, save } from "./support/classroom";
import { expect, test } from "./support/fixture";

test("a browser that lacks something is told what, and which versions will do", async ({ app, page }) => {
  await app.goto();
  await expect(page.getByText("This browser lacks")).toHaveCount(0);
  await page.addInitScript(() => {
    WebAssembly.validate = () => false;
    delete window.DecompressionStream;
  });
  // It may be unable to run the page's scripts at all.
  await page.route("**/*.js", (route) => route.abort());
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("lacks WebAssembly with SIMD, compression streams, so");
  await expect(page.getByRole("alert")).toContainText("Chrome 114, Edge 114, Firefox 125 or Safari 17");
});

test("opened as a file, the page says that it needs a server", async ({ page }) => {
  await page.goto(pathToFileURL(resolve("dist/index.html")).href);
  await expect(page.getByRole("alert")).toContainText("cannot run from a file");
});

test.describe("a host that fails", () => {
  test.use({ serviceWorkers: "block" });

  test("to serve scripts as JavaScript is named as the cause", async ({ page }) => {
    await page.route("**/*.js", (route) => route.fulfill({ contentType: "text/plain", body: "" }));
    await page.goto("./");
    await expect(page.getByRole("alert")).toContainText(/lacks .*index-.*\.js, or does not serve it as JavaScript/);
  });

  for (const [reply, reason] of [
    [{ status: 404 }, "HTTP 404"],
    [{ contentType: "text/html", body: "<p>Welcome" }, "it sends a page instead"],
  ] as const) {
    test(`to serve the solver is named as the cause: ${reason}`, async ({ app, page, context }) => {
      await context.route(/\.wasm/, (route) => route.fulfill(reply));
      await page.goto("./");
      await expect(app.result).toContainText(new RegExp(`host does not serve .*\\.bin \\(${reason}\\)`));
    });
  }
});

test("the page works in the language C, which Intl refuses", async ({ app, page }) => {
  await page.addInitScript(() => {
    Object.defineProperties(navigator, { language: { value: "C" }, languages: { value: ["C"] } });
  });
  await app.goto("#example/lift");
  await expect(page.locator(".plot .line-lower")).toBeAttached();
  await app.setModel(coin(0.25));
  await app.button("Drafts").click();
  await expect(page.getByRole("dialog")).toContainText(/\d:\d\d/);
});

test("Safari's users are warned once that drafts may go, and can save each as a file", async ({ app, page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "vendor", { value: "Apple Computer, Inc." }));
  const warning = page.locator(".notice", { hasText: "seven days" });
  await app.goto("#example/lift");
  await expect(warning).toHaveCount(0);
  await app.setModel(coin(0.25));
  await expect(warning).toBeVisible();
  await page.reload();
  await app.setModel(coin(0.125));
  await app.button("Drafts").click();
  await expect(page.getByRole("dialog")).toContainText("seven days");
  await expect(warning).toHaveCount(0);

  const file = await save(app, await page.getByRole("button", { name: /^Save .* as a file$/ }).textContent());
  await app.button("Close").click();
  await app.goto("#example/courier");
  await app.openFiles(file);
  await expect(app.editor).toContainText("won 0.125");
});
