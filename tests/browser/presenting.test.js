import assert from "node:assert/strict";
import jsQR from "jsqr";
import { choose, downloaded, example, open, press, says, scenario, shows, site } from "./support.js";

/** The pixels of an image file, drawn where the page's styles cannot reach. */
function pixels(page, bytes, type, side) {
  return page.evaluate(async ([address, size]) => {
    const image = Object.assign(new Image(), { src: address });
    await image.decode();
    const context = new OffscreenCanvas(size, size).getContext("2d");
    context.drawImage(image, 0, 0, size, size);
    return [...context.getImageData(0, 0, size, size).data];
  }, [`data:${type};base64,${bytes.toString("base64")}`, side]);
}

scenario("presenting enlarges the type, hides the clutter, and follows a clicker", async (page) => {
  await open(page, example("first-steps"), { tab: "steps" });
  const size = () => page.evaluate(() => parseFloat(getComputedStyle(document.body).fontSize));
  const usual = await size();
  await page.locator(".tableau").waitFor();
  await press(page, "Present");
  await page.locator(".editor").waitFor({ state: "hidden" });
  assert.ok((await size()) > 1.3 * usual);
  for (const [key, step] of [["PageDown", 1], ["ArrowRight", 2], ["PageUp", 1], ["ArrowLeft", 0]]) {
    await page.keyboard.press(key);
    await shows(page, ".stepper", `${step} of 3`);
  }
  await page.keyboard.press("Escape");
  await page.locator(".editor").waitFor();
});

scenario("the QR code holds the link, and the embedding keeps nothing", async (page) => {
  await open(page);
  await press(page, "Share");
  const { bytes } = await downloaded(page, () => page.locator(".qr").getByRole("button", { name: /PNG/ }).click());
  assert.equal(jsQR(Uint8ClampedArray.from(await pixels(page, bytes, "image/png", 420)), 420, 420).data, await page.getByLabel("Link", { exact: true }).inputValue());

  const embedding = await page.getByLabel("Embedding").inputValue();
  await page.route(`${site.url}course.html`, (route) => route.fulfill({ contentType: "text/html", body: embedding }));
  await page.goto(`${site.url}course.html`);
  const frame = page.frameLocator("iframe");
  await frame.getByRole("link", { name: "Open in Leeway" }).waitFor();
  assert.equal(await frame.locator(".toolbar").isVisible(), false);
  await frame.getByRole("slider", { name: /hours/ }).press("ArrowRight");
  await frame.locator("[role=status]", { hasNotText: "is 480" }).waitFor();
  assert.deepEqual(await page.evaluate(() => Object.keys(localStorage)), []);
}, { serviceWorkers: "block" });

scenario("every kind of picture saves as an SVG that stands alone, and as PNG", async (page) => {
  const pictures = [
    ["max \"<b>&\" + y; \"</text><script>\": \"<b>&\" + 2 y <= 4", {}, ".picture:has(.optimum)"],
    [example("production"), {}, ".solid:has(.optimum)"],
    [example("trucks"), { tab: "tree" }, ".tree"],
    [example("diet"), { tab: "curve" }, ".canvas:has(.curve)"],
    [example("heatwave"), { tab: "robust", part: "map" }, ".map:has(.ring)"],
    [example("inventory"), { tab: "robust", part: "terms" }, "[data-figure]"],
    [example("beale"), { tab: "steps" }, "[data-figure]"],
  ];
  for (const [text, view, picture] of pictures) {
    await open(page, text, view);
    const save = (format) => downloaded(page, () => page.locator(picture).getByRole("button", { name: new RegExp(format) }).press("Enter"));
    const [svg, png] = [await save("SVG"), await save("PNG")];
    assert.doesNotMatch(svg.bytes.toString(), /class=|var\(|color-mix|<script|<b>|https?:\/\/(?!www\.w3\.org)/, picture);
    for (const drawn of [await pixels(page, svg.bytes, "image/svg+xml", 60), await pixels(page, png.bytes, "image/png", 60)]) {
      assert.ok(drawn.filter((level) => level > 240).length > 0.5 * drawn.length && new Set(drawn).size > 20, picture);
    }
  }
  for (const tab of ["picture", "tree", "search", "curve"]) {
    await open(page, example("gomory"), { tab });
    await page.locator(".view svg").first().waitFor();
    assert.equal(await page.locator(".view svg").count(), await page.locator(".view .saving").count());
  }
});

scenario("the model exports as LaTeX, and the report prints without the controls", async (page) => {
  await open(page, example("workshop"), { tab: "export", to: "latex" });
  await shows(page, ".preview", String.raw`40\,\textit{tables}`);
  await press(page, "Print view");
  await page.locator(".report .optimum").waitFor();
  await page.emulateMedia({ media: "print" });
  for (const [selector, isShown] of [[".toolbar", false], [".tabs", false], [".report .preview", true], [".report .range", true]]) {
    assert.equal(await page.locator(selector).first().isVisible(), isShown, selector);
  }
  assert.ok((await page.pdf()).toString("latin1").match(/\/Type\s*\/Page\b/g).length <= 2);
});

scenario("the course has a thumbnail and a question for each example", async (page) => {
  await open(page);
  await press(page, "Examples");
  await page.waitForFunction(() => document.querySelector(".example") && !document.querySelector(".example svg:empty"));
  const questions = await page.locator(".example em").allTextContents();
  assert.ok(questions.length >= 25 && questions.every((question) => question.startsWith("Try: ")));
  await page.getByRole("button", { name: /^The dual simplex method/ }).press("Enter");
  await says(page, "is 20");
  await shows(page, "h2", "Dual simplex");
  await choose(page, "Solution");
  await shows(page, ".view", "Proved exactly");
});

scenario("with reduced motion the point jumps", async (page) => {
  await open(page, example("first-steps"), { tab: "steps" });
  assert.equal(await page.locator(".walker").evaluate((walker) => getComputedStyle(walker).transitionDuration), "0s");
}, { reducedMotion: "reduce" });
