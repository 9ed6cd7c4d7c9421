import type { Page } from "@playwright/test";

/** From the next load on, `window.warmUps` lists how each warm-up ended. With `isBlocked`, none reaches the worker. */
export async function watchWarmUps(page: Page, isBlocked = false): Promise<void> {
  await page.addInitScript((isBlocked) => {
    const [endings, post] = [[] as string[], Worker.prototype.postMessage];
    Object.assign(window, { warmUps: endings });
    Worker.prototype.postMessage = function (message) {
      if (message.name !== "warmUp") return post.call(this, message);
      if (isBlocked) return undefined;
      this.addEventListener("message", ({ data }) => data.id === message.id && endings.push(data.type));
      return post.call(this, message);
    };
  }, isBlocked);
}

export async function warmedUp(page: Page): Promise<void> {
  await page.waitForFunction(() => Reflect.get(window, "warmUps").includes("result"));
}
