import assert from "node:assert/strict";
import { choose, example, open, openFile, press, replaceText, says, scenario, shows, textOf, withProfile } from "./support.js";

const LOSSES = `day\tloss\tother\n${Array.from({ length: 10 }, (_, day) => `d${day}\t${day + 1}\t${-2 * day}`).join("\n")}`;

scenario("a pasted table shows its quadrangle, which follows the column, the kind and the sliders", async (page) => {
  await open(page);
  await replaceText(page, LOSSES);
  await says(page, "loss has the risk 10 and the statistic 9 to 10");
  await shows(page, ".diagram", "Deviation D4.5");
  await shows(page, ".caption", "is coherent");
  await page.getByRole("slider", { name: /Level α/ }).fill("0.5");
  await shows(page, ".diagram", "Risk R8");
  await page.getByLabel(/^Column/).selectOption("other");
  await says(page, "other has the risk -4");
  await page.getByLabel(/^Quadrangle/).selectOption("range");
  await shows(page, ".caption", "not monotonic");
  await page.getByLabel(/^Quadrangle/).selectOption("scaled…");
  await says(page, "Under scale(0.5, quantile(0.9)), other has the risk -4.5");
});

scenario("the distribution, the trade-off and the worst weights mark the statistic and the risk", async (page) => {
  await open(page, LOSSES, { tab: "distribution" }, { alpha: "0.75" });
  await shows(page, ".histogram:has(.bin)", "risk 9.2");
  await shows(page, ".histogram:has(.curve)", "statistic 8");
  await choose(page, "Trade-off");
  await shows(page, ".chart", "risk 9.2");
  await choose(page, "Worst weights");
  await page.locator(".bin.worst").first().waitFor();
  assert.equal(await page.locator(".bin.worst").count(), 3);
});

scenario("a cell that is no number is named and shown", async (page) => {
  await open(page);
  await openFile(page, "losses.csv", Buffer.from("loss;x\n1,5;1\ntwo;2\n3;3\n"));
  await shows(page, ".problem", "row 2, column loss, holds two");
  await press(page, "Show the cell");
  await page.keyboard.insertText("2");
  await says(page, "the risk 3");
});

scenario("several fits are drawn over the scatter", async (page) => {
  await open(page, example("outliers.csv"), { tab: "regression" }, { column: "rent", quadrangle: "median" });
  await says(page, "rent ≈");
  for (const fit of ["Least squares", "Chebyshev"]) await page.getByRole("checkbox", { name: fit }).check();
  await shows(page, ".labels", "Chebyshev");
  const slopes = (await page.locator("tbody td:last-child").allTextContents()).map(Number);
  assert.ok(slopes[0] > slopes[1] && slopes[1] > slopes[2] && (await page.locator(".canvas .edge").count()) === 3, String(slopes));
});

scenario("a model's frontier gives the loss at a chosen point, and its reformulation can be viewed", async (page) => {
  await open(page, example("newsvendor"), { tab: "frontier" });
  await shows(page, ".story", "At the model's optimum the risk is −76.67");
  await page.locator(".activity.running").waitFor({ state: "detached" });
  await page.getByRole("slider", { name: "Point" }).press("End");
  await shows(page, ".story", "order = 60");
  await page.locator(".histogram .bin").first().waitFor();
  await press(page, "View the reformulation");
  await shows(page, ".preview", '"_cvar1.tail[1]":');
  await open(page, example("markowitz"));
  await shows(page, ".note", "Clarabel");
  assert.deepEqual(await page.getByRole("tab").allTextContents(), ["Solution", "Export"]);
});

scenario("an attached table travels in the link, and indexed results are tables", async (page) => {
  await open(page, "max sum{i in shops} x[i]\nx[i] <= most[i] for i in shops\n");
  await openFile(page, "shops.csv", Buffer.from("shop,most\nnorth,3\nsouth,4\n"), /^Attach a table/);
  await says(page, "is 7");
  assert.match(await textOf(page), /table shops from "shops.csv"/);
  await press(page, "Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await withProfile(async (other) => {
    await other.goto(link);
    await choose(other, "Solution");
    await shows(other, ".pivot-table", "northsouthx34");
    await openFile(other, "shops.csv", Buffer.from("shop,most\nnorth,30\n"));
    await says(other, "is 30");
  });
});

scenario("the worst data is written into a table's cells", async (page) => {
  await open(page, example("inventory"), { tab: "robust" });
  await page.getByRole("button", { name: /^Apply.*worst/i }).click();
  await says(page, "is 25600");
});
