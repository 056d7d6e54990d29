import assert from "node:assert/strict";
import axe from "axe-core";
import { example, open, press, scenario } from "./support.js";

const VIEWS = [
  ["workshop", { tab: "picture" }, ".optimum"],
  ["degenerate", { tab: "picture" }, ".optimum"],
  ["workshop", { tab: "solution" }, ".range"],
  ["trucks", { tab: "tree", node: "1" }, ".node-region"],
  ["diet", { tab: "curve" }, ".curve"],
  ["workshop", { tab: "robust" }, ".overlay"],
  ["heatwave", { tab: "robust", part: "map" }, ".ring"],
  ["inventory", { tab: "robust", part: "terms" }, ".tornado"],
  ["heatwave", { tab: "robust", part: "fan" }, ".curve"],
  ["product-mix", { tab: "robust", part: "methods" }, ".assurances"],
  ["workshop", { tab: "robust", part: "set" }, ".builder"],
  ["infeasible", { tab: "picture" }, ".conflict"],
  ["edge-of-feasibility", { tab: "solution" }, ".lead"],
  ["rounded-thirds", { tab: "diagnosis" }, ".finding"],
  ["transportation", { tab: "diagnosis", evidence: "log" }, ".chart .curve"],
  ["transportation", { tab: "diagnosis", evidence: "matrix" }, ".sparsity"],
  ["transportation", { tab: "diagnosis", evidence: "race" }, ".race"],
  ["diversity", { tab: "solution" }, ".scroller"],
  ["knapsack", { tab: "tree", layout: "bound", node: "2" }, ".twigs"],
  ["gomory", { tab: "search" }, ".shaving"],
  ["clique-and-cover", { tab: "search", stage: "conflicts" }, ".conflicts svg"],
  ["knapsack", { tab: "search", stage: "progress" }, ".chart .curve"],
  ["knapsack", { tab: "search", stage: "compare" }, ".compare section + section .twigs"],
  ["workshop", { tab: "export" }, ".preview"],
  ["redundant", { tab: "picture" }, ".redundant"],
  ["production", { tab: "picture", vertex: "3" }, ".face"],
  ["feed", { tab: "picture" }, ".face"],
  ["crates", { tab: "tree", node: "1" }, ".node-part"],
  ["depots", { tab: "picture" }, ".region"],
  ["two-phases", { tab: "steps", step: "1" }, ".pivot"],
  ["klee-minty", { tab: "steps", step: "3", hand: "on" }, ".walker"],
  ["interior", { tab: "steps", barrier: "on", affine: "on", central: "on" }, ".central"],
  ["prices", { tab: "dual" }, ".normal"],
  ["first-steps", { tab: "steps", present: "on" }, ".pivot"],
  ["workshop", { tab: "report" }, ".report .range"],
  ["claims.csv", { tab: "quadrangle" }, ".diagram"],
  ["claims.csv", { tab: "distribution" }, ".bin"],
  ["claims.csv", { tab: "trade-off" }, ".curve"],
  ["claims.csv", { tab: "weights" }, ".bin.worst"],
  ["outliers.csv", { tab: "regression" }, ".scatter"],
  ["portfolio", { tab: "frontier" }, ".ring"],
  ["grid.csv", { tab: "network" }, ".arc.worst"],
  ["grid.csv", { tab: "strategies" }, ".bin"],
  ["grid.csv", { tab: "tree" }, ".node"],
  ["grid.csv", { tab: "sweep" }, ".curve"],
  ["two-plants", { tab: "blocks" }, ".block-area"],
  ["two-plants", { tab: "blocks", facet: "rounds" }, ".curve"],
  ["two-plants", { tab: "blocks", facet: "polygons" }, ".whole-block"],
  ["timber.csv", {}, ".piece"],
  ["bakery", {}, ".sweep .curve"],
  ["bakery", { tab: "mass" }, ".moved"],
  ["bakery", { tab: "approaches" }, ".approach.best"],
  ["backbone", { tab: "map" }, ".road.built"],
  ["gulf.csv", { tab: "map" }, ".depot"],
  ["assignment", { tab: "solution" }, ".pivot-table"],
];

/** Labels that leave their picture or overlap another. */
function misplacedLabels() {
  return [...document.querySelectorAll(".canvas svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")].map((text) => ({ name: text.textContent, box: text.getBoundingClientRect() }));
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    const outside = ({ left, right, top, bottom }) => left < frame.left - 2 || right > frame.right + 2 || top < frame.top - 2 || bottom > frame.bottom + 2;
    return labels.filter(({ box }, index) => outside(box) || labels.slice(0, index).some((other) => overlap(box, other.box))).map(({ name }) => name);
  });
}

async function faultsInView(page) {
  // A plot learns its new size only as a frame is about to be painted.
  await page.evaluate(() => new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted))));
  const found = await page.evaluate(misplacedLabels);
  if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) found.push("too wide");
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  return [...found, ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)}`)];
}

for (const [width, height, colorScheme] of [[360, 740, "dark"], [1920, 1080, "light"]]) {
  scenario(`every view fits ${width} px and passes axe-core in ${colorScheme}`, async (page) => {
    const faults = [];
    for (const [name, view, ready] of VIEWS) {
      const where = `${name} ${JSON.stringify(view)}`;
      await page.goto("about:blank");
      await open(page, example(name), view);
      await page.locator(ready).first().waitFor({ state: "attached" });
      await page.locator(".activity.running").first().waitFor({ state: "detached" });
      faults.push(...(await faultsInView(page)).map((fault) => `${where}: ${fault}`));
    }
    for (const [dialog, ready] of [["Examples", ".example .column"], ["Open", ".card"], ["Guide", ".guide"], ["Options", ".options"], ["Share", ".qr"]]) {
      await press(page, dialog);
      await page.locator(ready).first().waitFor();
      faults.push(...(await faultsInView(page)).map((fault) => `${dialog}: ${fault}`));
      await page.keyboard.press("Escape");
    }
    assert.deepEqual(faults, []);
  }, { viewport: { width, height }, colorScheme });
}
