import assert from "node:assert/strict";
import { choose, example, open, press, says, scenario, shows } from "./support.js";

/** Parity makes it infeasible, and plain branching needs every node to see that. */
const hopeless = (size) => {
  const names = Array.from({ length: size }, (_, index) => `x${index}`);
  return `min y\nr: ${names.map((name) => `2 ${name}`).join(" + ")} + y = ${size | 1}\ny <= 0.5\nbinary ${names.join(", ")}`;
};

scenario("a tree grows live past 50,000 nodes, and is drawn with work in proportion to the screen", async (page) => {
  await open(page, hopeless(40), { tab: "tree" }, { textbook: "on" });
  const counted = async (least) => page.waitForFunction((count) => parseInt(document.querySelector(".tree-map svg")?.ariaLabel.match(/\d+/)) >= count, least);
  await counted(100);
  await counted(50_000);
  await shows(page, ".story", "went on without recording");
  await press(page, "Stop");
  const strokes = async () => (await page.locator(".twigs").getAttribute("d")).split("M").length;
  assert.ok((await strokes()) < 8000);
  await page.locator(".tree-map svg").focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowRight"]) await page.keyboard.press(key);
  await shows(page, ".story", /With x\d+ ≥ 1, the relaxation reaches 0/);
  const before = await page.locator(".twigs").getAttribute("d");
  await press(page, "Zoom in on the tree");
  assert.notEqual(await page.locator(".twigs").getAttribute("d"), before);
  await page.locator(".tree-map svg").press("ArrowUp");
  await press(page, "Fold");
  await shows(page, ".node", "folded");
});

scenario("a tree is replayed node by node, and laid out by bound", async (page) => {
  await open(page, example("trucks"), { tab: "tree", turn: "1" });
  await shows(page, ".story", "At the root");
  assert.equal(await page.locator(".node").count(), 3);
  await press(page, "Replay: on");
  await shows(page, ".story", "With ");
  await choose(page, "By bound");
  await shows(page, ".tree-map", "bound");
});

scenario("the user branches by hand to the optimum", async (page) => {
  await open(page, example("trucks"), { tab: "tree" });
  await page.getByLabel("Branch by hand").check();
  await says(page, "1 open node");
  while (await page.locator(".node.open").count()) {
    const count = await page.locator(".node").count();
    await page.locator(".node.open").last().click();
    await page.getByRole("button", { name: /^Split on/ }).last().click();
    await page.locator(".node").nth(count + 1).waitFor();
  }
  await says(page, "is 42");
  await press(page, "Take back");
  await says(page, "open node");
});

scenario("cuts are drawn one by one over the integer hull, each with its derivation", async (page) => {
  await open(page, example("gomory"), { tab: "search" });
  await shows(page, ".story", /Cut 1, Gomory: .* ≤ \d+\. It cuts off x = 55\/14 and y = 10\/7\. The rows added up as/);
  await page.locator(".hull").waitFor({ state: "attached" });
  await page.locator(".shaving").waitFor();
  await press(page, "Cuts added: on");
  await shows(page, ".label", "cut 2");
  await page.getByLabel("Gomory").uncheck();
  await shows(page, ".story", "find no cut");
});

scenario("the conflict graph, the node log and two settings side by side", async (page) => {
  await open(page, example("clique-and-cover"), { tab: "search", stage: "conflicts" });
  await page.locator(".conflicts svg").waitFor();
  assert.match(await page.locator(".conflicts svg").getAttribute("aria-label"), /x1 with x2, x1 with x3, x1 with x4, x2 with x3 and x2 with x5/);
  await choose(page, "Progress");
  await shows(page, ".scroller", "solution by a node");
  await choose(page, "Compare");
  await shows(page, "tr", /Second\s*optimal\s*4/);
  await page.locator(".compare .tree-map svg").nth(1).waitFor();
  await page.getByText("Second: textbook off").click();
  await page.getByRole("region", { name: "Second" }).getByLabel(/^Node selection/).selectOption("depth");
  await shows(page, "summary", "selection depth");
});
