// Puppeteer drives an ordinary Firefox; Playwright needs a build of its own.
import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { onPath } from "../../scripts/lib/browser.ts";
import { example, site } from "./support.js";

const executablePath = process.env.FIREFOX ?? onPath("firefox-esr firefox");
const holding = (page, selector, words = "") =>
  page.waitForFunction((all, text) => [...document.querySelectorAll(all)].find((each) => each.textContent.includes(text)), { polling: 50 }, selector, words);
const click = async (...where) => (await holding(...where)).click();

const scenario = (name, body) =>
  test(name, { skip: !executablePath && !process.env.LEEWAY_NEEDS_FIREFOX }, async () => {
    const browser = await puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: { width: 1366, height: 768 } });
    try {
      const [page, faults] = [await browser.newPage(), []];
      page.on("pageerror", (error) => faults.push(error.message));
      await page.goto(site.url);
      await body(page, browser);
      assert.deepEqual(faults, []);
    } finally {
      await browser.close();
    }
  });

scenario("the main path works in Firefox", async (page, browser) => {
  await holding(page, "[role=status]", "is 480");
  await holding(page, ".optimum");
  await click(page, "[role=tab]", "Robust");
  await holding(page, ".lead", "ranges from");
  await click(page, ".cm-content");
  const modifier = process.platform === "darwin" ? "Meta" : "Control";
  await page.keyboard.down(modifier);
  await page.keyboard.press("a");
  await page.keyboard.up(modifier);
  await page.keyboard.type("max 5 a + 4 b; 6 a + 4 b <= 24; a + 2 b <= 6; integer a, b");
  await holding(page, "[role=status]", "is 20");
  await click(page, "[role=tab]", "Tree");
  await holding(page, ".node");
  await click(page, "button", "Share");
  const link = await (await holding(page, "dialog input")).evaluate((input) => input.value);
  const other = await browser.newPage();
  await other.goto(link);
  await holding(other, "[role=status]", "is 20");
  const report = await other.evaluate((text) => window.leeway.run({ analysis: "decompose", text, options: { method: "consensus", workers: 2 } }), example("farms"));
  assert.deepEqual([report.status, report.workers], ["optimal", 2]);
});

// Workers started by a worker deadlock Firefox in a few runs of a hundred.
scenario("a hundred decompositions in workers all end in Firefox", async (page) => {
  await holding(page, "[role=status]", "is 480");
  const request = { analysis: "decompose", text: example("two-plants"), options: { workers: 2 } };
  for (let run = 0; run < 100; run++) {
    const report = await page.evaluate((given) => window.leeway.run(given), request);
    assert.deepEqual([report.status, report.workers], ["optimal", 2]);
  }
});
