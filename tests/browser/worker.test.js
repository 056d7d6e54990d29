import assert from "node:assert/strict";
import { choose, example, open, press, replaceText, says, scenario, shows, textOf } from "./support.js";

/** A market-split model, on which branch and bound takes hours. */
function hardModel() {
  let state = 7;
  const draw = () => (state = (state * 48271) % 2147483647) % 100;
  const names = Array.from({ length: 50 }, (_, index) => `x${index}`);
  const rows = [0, 1, 2, 3, 4, 5].map((row) => `${names.map((name) => `${draw()} ${name}`).join(" + ")} + over${row} - under${row} = 1237`);
  return `min ${rows.map((_, row) => `over${row} + under${row}`).join(" + ")}\n${rows.join("\n")}\nbinary ${names.join(" ")}`;
}

scenario("Stop ends a long solve and keeps the best answer so far", async (page) => {
  await open(page, hardModel());
  await says(page, "the best objective so far is");
  await press(page, "Stop");
  await shows(page, ".activity", "Stopped.");
  await says(page, "the best objective so far is");
  await replaceText(page, "max x; x <= 3");
  await says(page, "is 3");
});

scenario("an edit cancels a long solve", async (page) => {
  await open(page, hardModel());
  await says(page, "Not finished");
  await replaceText(page, "max x; x <= 5");
  await says(page, "is 5");
});

scenario("a worker that dies is replaced, with a message, and the text is kept", async (page) => {
  await open(page);
  await page.workers()[0].evaluate(() => {
    performance.now = () => {
      throw new RangeError("out of memory");
    };
  });
  await replaceText(page, "max x; x <= 8");
  await shows(page, "[role=alert]", "The solver stopped unexpectedly");
  assert.equal(await textOf(page), "max x; x <= 8");
  await press(page, "Try again");
  await says(page, "is 8");
});

scenario("window.leeway.run answers and refuses as the command line does", async (page) => {
  await open(page);
  const run = (request) => page.evaluate((given) => window.leeway.run(given).catch((error) => error instanceof Error && error.message), request);
  assert.deepEqual((await run({ analysis: "solve", text: "max 2x; r: x <= 3" })).variables.x.cost_range, [0, null]);
  assert.match(await run({ analysis: "solve", text: "max x y" }), /^line 1, column 5: `x y` multiplies two variables/);
  assert.match(await run({ analysis: "solv", text: "" }), /no analysis `solv`/);
  assert.match(await run({ analysis: "solve" }), /has no model/);
  assert.equal((await run({ analysis: "robust", text: example("interbank"), options: { gap: 1e-3 } })).status, "optimal");
});

scenario("the first picture does not wait for the full engine, and other views get it when it comes", async (page) => {
  let release;
  const held = new Promise((resume) => (release = resume));
  await page.route(/full-.*wasm/, (route) => held.then(() => route.continue()));
  await open(page);
  await says(page, "is 480");
  await choose(page, "Robust");
  await page.getByRole("button", { name: "Stop" }).waitFor();
  release();
  await shows(page, ".lead", "at worst");
}, { serviceWorkers: "block" });
