import assert from "node:assert/strict";
import { choose, example, open, press, says, scenario, shows, textOf } from "./support.js";

scenario("a conflict is told, lit in the editor and the picture, and mended with a click", async (page) => {
  await open(page, "max x + y\nroom: x + y <= 4\norder: x + 2 y >= 11\nidle: x <= 9");
  await says(page, "room, order and x ≥ 0 cannot all hold");
  await shows(page, ".badge", "proved exactly");
  await page.locator(".cm-lintRange-info").first().waitFor();
  const lit = (await page.locator(".cm-lintRange-info").allTextContents()).join("");
  assert.ok(lit.includes("room") && lit.includes("order") && !lit.includes("idle"), lit);
  assert.equal(await page.locator(".boundary.conflict").count(), 3);
  await choose(page, "Solution");
  await shows(page, ".lead", "raise the limit of room by 1.5");
  await press(page, "Mend it");
  await says(page, "is 5.5");
});

scenario("exact fractions, other optima and one-sided prices are shown", async (page) => {
  await open(page, "max 997 x + y\na: 701 x <= 1000\nb: y <= 2\nc: 2 y <= 4\nd: z <= 1", { tab: "solution" });
  await shows(page, ".exact", "1000/701");
  await shows(page, ".caption", "not unique: it is also reached with z = 1");
  await shows(page, ".sentence", "more of b changes nothing, and less lowers the objective by 1 a unit");
});

scenario("a remedy re-runs the model, shows before and after, and can be taken back", async (page) => {
  await open(page, example("rounded-thirds"), { tab: "diagnosis" });
  await shows(page, ".finding", "0.333333 looks like a rounded 1/3");
  await page.locator("[data-code=nearly-parallel] .chip", { hasText: "whole" }).click();
  assert.equal(await page.evaluate(() => String(getSelection())), "whole: x1 + 2 x2 = 3");
  await press(page, "Write the exact fractions");
  await shows(page, ".trial tr", /After\s*optimal\s*3/);
  await shows(page, ".trial tr", /Before\s*optimal\s*2/);
  await press(page, "Take it back");
  await says(page, "is 2,");
  assert.equal((await textOf(page)).trim(), example("rounded-thirds").trim());
  await press(page, "Put numerics first");
  await press(page, "Options");
  assert.equal(await page.getByLabel(/^Emphasis/).inputValue(), "numerics");
});

scenario("the log, the matrix and the race follow the model", async (page) => {
  await open(page, example("transportation"), { tab: "diagnosis", evidence: "race" });
  await page.locator(".race tbody tr").nth(7).waitFor();
  await page.getByRole("button", { name: "Use Barrier" }).click();
  await choose(page, "Iterations");
  await shows(page, ".scroller", "barrier");
  await shows(page, ".chart .label", "barrier");
  await choose(page, "Matrix");
  assert.ok((await page.locator(".sparsity path.usual").getAttribute("d")).split("M").length > 20);
});

scenario("a loose big M becomes the tight value or an indicator", async (page) => {
  await open(page, example("big-m"), { tab: "diagnosis" });
  await press(page, "Use an indicator");
  await shows(page, ".cm-content", "link: z = 0 -> x <= 0");
  await shows(page, ".trial tr", /After\s*optimal\s*22000/);
});

scenario("an integer answer is proved, and one that is only checked offers its proof", async (page) => {
  const text = "max 9 x - 250 y\n2 x <= 135\nx <= 1000000000 y\nbinary y\n";
  await open(page, text, { tab: "solution" }, { proof: "off" });
  await says(page, "is 357.5");
  await shows(page, ".standing", "Checked in floating point");
  assert.equal(await page.locator(".badge").count(), 0);
  await press(page, "Prove it exactly");
  await shows(page, ".badge", "proved exactly");
});

scenario("an optimum that is only approached is called unconfirmed", async (page) => {
  await open(page, "min y - x\nnorm2(x, 1) <= y\n");
  await says(page, "Unconfirmed");
  await shows(page, "main", "never to be attained");
});
