import assert from "node:assert/strict";
import { choose, example, open, press, says, scenario, shows, textOf } from "./support.js";

scenario("the control writes a set, and a button applies the worst data", async (page) => {
  await open(page, "max 40 x + 30 y\nwood: 2 x + y <= 20\nlabour: 2 x + 3 y <= 36\n", { tab: "robust" });
  await press(page, "All costs ± 10%");
  await shows(page, ".lead", "from 432 at worst to 528 at best; nominally it is 480");
  assert.match(await textOf(page), /uncertain\n {2}cost\(x\) \+- 10%\n {2}cost\(y\) \+- 10%/);

  await choose(page, "Change the set");
  await page.getByLabel("y", { exact: true }).uncheck();
  await page.getByLabel("wood").check();
  await press(page, "The chosen ones ± 10%");
  await shows(page, ".lead", "from 432 at worst to 540 at best");
  await shows(page, ".bracket", "best 540");
  assert.equal(await page.locator(".overlay").count(), 2);
  await press(page, "Apply the worst data");
  await says(page, "is 432");
  assert.match(await textOf(page), /max 36 x \+ 30 y\nwood: 2 x \+ y <= 18\n/);
});

scenario("data that breaks the model can be applied too", async (page) => {
  await open(page, example("heatwave"), { tab: "robust" });
  await press(page, "Apply the infeasible data");
  await says(page, "Infeasible");
});

scenario("the map's point gives the solution where it is dragged", async (page) => {
  await open(page, example("heatwave"), { tab: "robust", part: "map" });
  await shows(page, ".map .label", "infeasible");
  const { x, y, width, height } = await page.locator(".outline").boundingBox();
  await page.mouse.click(x + width - 6, y + height - 6);
  await shows(page, "table", "infeasible");
  await page.mouse.click(x + 0.6 * width, y + 0.3 * height);
  const value = Number(await page.getByRole("row", { name: "Optimal value" }).getByRole("cell").textContent());
  await press(page, "Apply this data");
  await page.locator("[role=status]", { hasNotText: "is 45," }).waitFor();
  const solved = await page.evaluate((text) => window.leeway.run({ analysis: "solve", text }), await textOf(page));
  assert.ok(Math.abs(solved.objective - value) < 1e-3, `${solved.objective} and ${value}`);
});

scenario("tornado and fan follow the size of the set", async (page) => {
  await open(page, undefined);
  await choose(page, "Robust");
  await choose(page, "Each term");
  await shows(page, ".caption", "Alone, cost(tables) matters most: it moves the optimal value over a range of 120");
  await choose(page, "Growth");
  await page.getByLabel("Size of the set").fill("0.5");
  await shows(page, ".lead", "from 425 at worst");
  await shows(page, ".canvas .label", "worst 425");
  assert.equal(await page.locator("circle.mark.best").count(), 11);
});

scenario("a family of the relaxation can be switched off", async (page) => {
  await open(page, example("product-mix"), { tab: "robust", part: "methods" });
  await shows(page, ".assurances", "Wendell's tolerance is 16.7%");
  await press(page, "Solve the relaxation");
  const gap = page.getByRole("row", { name: /^worst/ }).getByRole("cell").nth(2);
  await gap.filter({ hasText: /^0%$/ }).waitFor();
  await page.getByLabel("Complementarity").uncheck();
  await gap.filter({ hasText: /^100%$/ }).waitFor();
});

scenario("a bracket streams, and Stop keeps it", async (page) => {
  await open(page, example("transportation"), { tab: "robust" }, { gap: "0", "time-limit": "600" });
  await shows(page, ".assurances", "by the semidefinite relaxation");
  await press(page, "Stop");
  await shows(page, ".activity", "Stopped.");
  await shows(page, ".lead", "ranges at least from");
});

scenario("the workshop in millions has its range in millions", async (page) => {
  const millions = example("workshop").replace("36", "36000000").replace("<= 20", "<= 20000000").replace("<= 10", "<= 10000000");
  await open(page, millions.replace("+- 8", "+- 8000000"), { tab: "robust" });
  await shows(page, ".lead", /from 360\D?000\D?000 at worst to 550\D?000\D?000 at best/);
  await shows(page, ".assurances", "Exact, by");
});
