import assert from "node:assert/strict";
import { choose, example, open, press, replaceText, says, scenario, shows, textOf } from "./support.js";

const TWO_WAYS = "from,to,wet,dry\ns,a,4,1\na,t,9,9\ns,b,1,4\nb,t,9,9\n";

async function centre(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

scenario("arcs show their chance of being cut, and a plan shows its flow and its cut", async (page) => {
  await open(page, TWO_WAYS, {}, { gamma: "2", alpha: "0" });
  await says(page, "Mixing 2 plans holds the worst-case CVaR of the flow to 2.5. The best single plan gives 4, 60% more");
  assert.deepEqual(await page.locator(".network .label.worst").allTextContents(), ["50%", "50%"]);
  await page.getByLabel(/^Show/).selectOption({ index: 1 });
  await page.getByLabel(/^Scenario(?!s)/).selectOption("dry");
  await shows(page, ".story", "flows in dry");
  await page.locator(".arc.bottleneck").waitFor({ state: "attached" });
  await page.getByRole("slider", { name: /^Ambiguity/ }).fill("0");
  await says(page, "Randomising does not help");
  await page.getByRole("slider", { name: /^Budget/ }).fill("2");
  await says(page, "the flow to 0.");
});

scenario("the network is edited in its picture", async (page) => {
  await open(page, TWO_WAYS, {}, { budget: "0", gamma: "0", alpha: "0" });
  await says(page, "the flow to 5.");
  const node = (name) => centre(page.locator(".place", { hasText: name }).locator("circle"));
  const [[x, y], [left, middle]] = [await node("a"), await node("s")];
  await page.mouse.click((x + left) / 2, (y + middle) / 2);
  await page.getByLabel(/^Capacity in/).fill("6");
  await page.keyboard.press("Enter");
  await page.locator("[role=status]", { hasNotText: "the flow to 5." }).waitFor();
  await page.mouse.click(...(await node("s")));
  await page.mouse.click(...(await node("t")));
  await shows(page, ".cm-line", "s,t,9,9");
  await page.mouse.move(...(await node("b")));
  await page.mouse.down();
  await page.mouse.move(x + 80, middle + 40, { steps: 3 });
  await page.mouse.up();
  await shows(page, ".cm-line", "# at b 1.");
  await press(page, "Remove");
  assert.doesNotMatch(await textOf(page), /s,a/);
});

scenario("the strategies stand side by side, with the tree, the sweep and a simulation", async (page) => {
  await open(page, example("grid.csv"), { tab: "strategies" }, { gamma: "2" });
  await says(page, "Mixing");
  assert.equal(await page.locator(".strategy .label", { hasText: "worst CVaR" }).count(), 2);
  await press(page, "Try both on fresh scenarios");
  await shows(page, ".note", "On fresh scenarios its CVaR is");
  await choose(page, "Search");
  await page.locator(".node").first().click();
  await shows(page, ".story", "With the threshold ζ between 0 and");
  await shows(page, ".chart", "bound");
  await choose(page, "Value of randomising");
  await shows(page, ".caption", "worse than the best mixture");
});

scenario("the river crossing shows its dominance, bad input is told, and a grid is generated", async (page) => {
  await open(page);
  await press(page, "Examples");
  await page.getByRole("button", { name: /^Crossing a river/ }).click();
  await shows(page, ".lead", "stochastically dominated");
  await replaceText(page, "from,to,k\nhere,there,3");
  await shows(page, ".problem", "the source s is no node");
  await shows(page, ".problem code", /^s$/);
  await page.getByLabel("Rows").fill("3");
  await press(page, "Replace by this grid");
  await shows(page, ".cm-line", "A 3 by 2 grid");
  await says(page, "worst-case CVaR");
});
