import assert from "node:assert/strict";
import { choose, dragLine, example, open, press, replaceText, says, scenario, shows, textOf } from "./support.js";

scenario("a first visit shows a solved example, and typing solves again", async (page) => {
  await open(page);
  await says(page, "maximum profit is 480");
  await shows(page, ".label.optimal", "(6, 8) → 480");
  await replaceText(page, "max x + y\n");
  await says(page, "Unbounded");
  await page.keyboard.type("cap: 3x + 3y <= 4");
  await says(page, "is 4/3");
  assert.equal(await page.locator(".optimal-edge").count(), 1);
  await shows(page, ".syntax-keyword", "max");
});

scenario("a broken text shows its errors in place and dims the last picture", async (page) => {
  await open(page, "max x + y\nwood: x + y <= 4\n");
  await page.locator(".cm-line").last().click();
  await page.keyboard.insertText("x y <= 1\nuncertain\nrhs(wod) +- 1");
  await says(page, "2 errors");
  await shows(page, ".problems", "did you mean wood?");
  assert.deepEqual(await page.locator(".cm-lintRange-error").allTextContents(), ["x y", "wod"]);
  assert.equal(await page.locator(".view.stale polygon.region").count(), 1);
  await page.keyboard.press("ControlOrMeta+z");
  await says(page, "is 4");
});

scenario("names are completed", async (page) => {
  await open(page, "max bicycles\nbicycles <= 9\n");
  await page.locator(".cm-line").last().click();
  await page.keyboard.type("2 bic");
  await page.locator(".cm-tooltip-autocomplete li", { hasText: "bicycles" }).click();
  await page.keyboard.type(" <= 7");
  await says(page, "is 3.5");
});

scenario("a slider rewrites its parameter, and undo goes back through it and the typing before", async (page) => {
  await open(page);
  await page.locator(".cm-line", { hasText: "param hours" }).click();
  await page.keyboard.type(".5");
  await says(page, "is 482.5");
  await page.getByRole("slider", { name: "hours" }).fill("28");
  await says(page, "is 440");
  assert.match(await textOf(page), /param hours = 28\n/);
  await press(page, "Undo");
  await says(page, "is 482.5");
  await press(page, "Undo");
  assert.equal(await textOf(page), example("workshop"));
});

scenario("dragging a line or the arrow rewrites the text, as one step of undo", async (page) => {
  await open(page);
  await dragLine(page, page.getByRole("slider", { name: "Limit of wood" }).locator("line"), 0.5, [-60, 0]);
  const limit = Number((await textOf(page)).match(/chairs <= ([\d.]+)/)[1]);
  assert.ok(limit > 12 && limit < 19, `${limit}`);
  await press(page, "Undo");
  await says(page, "is 480");
  assert.equal(await textOf(page), example("workshop"));

  await dragLine(page, page.locator(".arrow .grip line"), 1, [-40, -90]);
  await says(page, "at tables = 3 and chairs = 10");
  assert.doesNotMatch(await textOf(page), /40 tables \+ 30 chairs/);

  await page.getByRole("slider", { name: "Limit of labour" }).press("ArrowUp");
  assert.ok(Number((await textOf(page)).match(/hours = ([\d.]+)/)[1]) > 36);
});

scenario("the picture pans, zooms and fits", async (page) => {
  await open(page);
  const place = () => page.locator(".optimum").getAttribute("cx");
  const fitted = await place();
  await page.mouse.move(1250, 330);
  await page.mouse.down();
  await page.mouse.move(1290, 330, { steps: 3 });
  await page.mouse.up();
  assert.ok(Math.abs((await place()) - fitted - 40) < 12);
  const panned = await place();
  await press(page, "Zoom in");
  assert.notEqual(await place(), panned);
  await press(page, "Fit");
  assert.equal(await place(), fitted);
});

scenario("regions of every kind are drawn as what they are", async (page) => {
  for (const [text, shape] of [
    [example("unbounded"), "polygon.region"],
    [example("blend"), "line.region.segment"],
    ["max x; a: x + y = 4; b: x - y = 2", "circle.region.point"],
    [example("infeasible"), "polygon.allowed"],
    [example("trucks"), "path.lattice.feasible"],
  ]) {
    await open(page, text);
    await page.locator(shape).first().waitFor({ state: "attached" });
    assert.equal(await page.locator(".region").count(), shape === "polygon.allowed" ? 0 : 1);
  }
});

scenario("the tables tell ranges in sentences, and a row lights up everywhere", async (page) => {
  await open(page);
  await choose(page, "Solution");
  await shows(page, ".sentence", "One more unit of labour raises the objective by 5, while its limit is between 20 and 40.");
  await page.getByRole("rowheader", { name: "labour" }).hover();
  const lit = await page.locator(".cm-line[data-row]").evaluateAll((lines) => lines.map((line) => getComputedStyle(line).getPropertyValue("--lit")));
  assert.deepEqual(lit, ["0", "1", "0"]);
  await press(page, "What if rhs(labour) moves");
  await shows(page, ".caption", "between 20 and 40, each unit more raises the optimal value by 5");
  await page.getByLabel("Show").selectOption("chairs");
  await shows(page, ".caption", "raises chairs by 0.5");
});

scenario("choosing a node of the tree shows its region", async (page) => {
  await open(page, example("trucks"), { tab: "tree" });
  await page.getByRole("button", { name: /trucks ≤ 3\s*44\.5\s*2 · branched/ }).click();
  await shows(page, ".story", "With trucks ≤ 3, the relaxation reaches 44.5 at vans = 3.5 and trucks = 3");
  await shows(page, ".picture .label", "trucks ≤ 3");
  const height = async (shape) => (await page.locator(shape).boundingBox()).height;
  assert.ok(Math.abs((await height(".node-region")) / (await height(".region")) - 27 / 43) < 0.02);
});

scenario("names stay text in every view", async (page) => {
  const name = "<img src=x onerror=alert(1)>";
  await open(page, `# ${name}\nparam "p${name}" = 1\nmax "${name}" + y\n"r${name}": 2 "${name}" + 3 y <= 5 "p${name}"\nint "${name}"\nuncertain\ncost("${name}"), "p${name}" +- 10%`);
  for (const tab of ["Picture", "Solution", "Tree", "What if", "Robust", "Each term", "Map", "Methods", "Change the set"]) {
    await choose(page, tab);
    await shows(page, ".view", "<img src=x");
    assert.equal(await page.locator("main img").count(), 0);
  }
});
