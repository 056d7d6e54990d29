import { readFileSync } from "node:fs";
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, linkTo } from "../../scripts/lib/browser.ts";
import { serve } from "../../scripts/lib/serve.ts";

export const site = await serve("dist", "/some/course/");
export const browser = await launch();
after(async () => {
  await browser.close();
  site.close();
});

export const example = (name) => readFileSync(`examples/${name.includes(".") ? name : `${name}.lw`}`, "utf8");
export const fragment = (text, view = {}, options = {}) => linkTo({ text, view, options });

/** A fresh profile that fails the test on any uncaught error, breach of the security policy or request to another origin. */
export async function withProfile(body, settings = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...settings });
  const faults = [];
  context.setDefaultTimeout(30_000);
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("console", (message) => /Content Security Policy/.test(message.text()) && !settings.breaksPolicy && faults.push(message.text()));
  context.on("request", (request) => /^(http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url()) || faults.push(request.url()));
  try {
    await body(await context.newPage(), context);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

export const scenario = (name, body, settings) => test(name, () => withProfile(body, settings));

export const shows = (page, selector, words) => page.locator(selector, { hasText: words }).first().waitFor();
export const says = (page, words) => shows(page, "[role=status]", words);
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const choose = (page, name) => page.getByRole("tab", { name, exact: true }).click();
export const textOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");

export async function open(page, text, view, options) {
  await page.goto(site.url + (text === undefined ? "" : fragment(text, view, options)));
  await page.locator(".view, .problems li").first().waitFor();
}

export async function replaceText(page, text) {
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** Drags from a point `share` of the way along an SVG line. */
export async function dragLine(page, line, share, [across, down]) {
  const [x, y] = await line.evaluate((element, along) => {
    const { left, top } = element.ownerSVGElement.getBoundingClientRect();
    const point = element.getPointAtLength(along * element.getTotalLength());
    return [left + point.x, top + point.y];
  }, share);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + across, y + down, { steps: 6 });
  await page.mouse.up();
}

export async function openFile(page, name, buffer, card = /^A file/) {
  await press(page, "Open");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByRole("button", { name: card }).click()]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer });
}

/** The name and the bytes of what `act` downloads. */
export async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
