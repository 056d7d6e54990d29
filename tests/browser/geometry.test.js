import assert from "node:assert/strict";
import { choose, example, open, press, replaceText, says, scenario, shows, textOf, withProfile } from "./support.js";

const outline = (page) => page.locator(".solid .ridge:not(.hidden, .cut-off)").first().getAttribute("d");
const changes = (page, before) => page.waitForFunction((old) => document.querySelector(".solid .ridge:not(.hidden, .cut-off)").getAttribute("d") !== old, before);

scenario("a polyhedron turns under mouse, touch and keys, and a link restores the camera", async (page, context) => {
  await open(page, example("production"));
  await shows(page, ".story", "7 faces and 10 vertices");
  await page.locator(".face").first().waitFor({ state: "attached" });
  assert.equal(await page.locator(".face.colour-1[data-row='1']").count(), 1);
  assert.ok(await page.locator(".ridge.hidden").getAttribute("d"));
  const { x, y, width, height } = await page.locator(".solid svg").boundingBox();
  const [across, down] = [x + width / 2, y + height / 2];
  const devtools = await context.newCDPSession(page);
  const touch = (type, ...points) => devtools.send("Input.dispatchTouchEvent", { type, touchPoints: points.map((at, id) => ({ id, x: across + at, y: down })) });
  const gestures = [
    async () => [await page.mouse.move(across, down), await page.mouse.down(), await page.mouse.move(across + 60, down + 20, { steps: 3 }), await page.mouse.up()],
    async () => [await touch("touchStart", 0), await touch("touchMove", 50), await touch("touchEnd")],
    async () => [await touch("touchStart", -40, 40), await touch("touchMove", -50, 50), await touch("touchEnd")],
    () => page.locator(".solid svg").press("ArrowLeft"),
  ];
  for (const gesture of gestures) {
    const before = await outline(page);
    await gesture();
    await changes(page, before);
  }
  const turned = await outline(page);
  await press(page, "Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await withProfile(async (other) => {
    await other.goto(link);
    assert.equal(await outline(other), turned);
  });
}, { hasTouch: true });

scenario("vertices tell their bases, and regions of every kind say what they are", async (page) => {
  await open(page, example("pyramid"));
  const tip = await page.locator(".optimum").boundingBox();
  await page.mouse.click(tip.x + tip.width / 2, tip.y + tip.height / 2);
  await shows(page, ".story", "(3, 3, 3) → 18. Tight: west, east, south and north. Basic: x, y and z. It is degenerate");
  const kinds = [
    [example("feed"), "goes on for ever"],
    [example("alloy"), "is flat"],
    ["max x + y + z; a: x = y; b: y = z; c: x + z <= 4", "part of a line, with 2 vertices"],
    ["max x + y + z; a: x + y + z <= 0", "a single point"],
    ["max x + y + z; a: x + y + z <= 2; b: x + y + z >= 3", "No point"],
  ];
  for (const [text, words] of kinds) {
    await open(page, text);
    await shows(page, ".story", words);
  }
  assert.equal(await page.locator(".sheet").count(), 2);
});

scenario("a tree node's region and the whole points are drawn in space", async (page) => {
  await open(page, example("crates"), { tab: "tree", node: "1" });
  await page.locator(".node-part .face").first().waitFor({ state: "attached" });
  const loads = Array.from({ length: 512 }, (_, code) => [code % 8, (code >> 3) % 8, code >> 6]).filter(([a, b, c]) => 3 * a + 4 * b + 7 * c <= 22 && 4 * a + 7 * b + 5 * c <= 24);
  assert.equal((await page.locator(".solid path.lattice").getAttribute("d")).split("M").length - 1, loads.length);
});

scenario("a larger model shows its projection or its slice, labelled", async (page) => {
  await open(page, example("depots"), { tab: "picture" }, { variables: "a1;b2" });
  await shows(page, ".lead", "Projection: the values that a1 and b2");
  await page.locator("polygon.region").waitFor();
  await page.getByLabel("Third").selectOption("a3");
  await page.locator(".face").first().waitFor({ state: "attached" });
  await choose(page, "Slice");
  await shows(page, ".lead", "Slice: the values that a1, b2 and a3");
  await shows(page, ".story", "a single point");
});

scenario("a row is switched off with a click, added by drawing, and marked once redundant", async (page) => {
  await open(page, example("workshop"));
  await page.getByRole("checkbox", { name: "wood" }).uncheck();
  await says(page, "is 720");
  await shows(page, ".note", "the row wood is switched off");
  await page.getByRole("checkbox", { name: "wood" }).check();
  await says(page, "is 480");

  await replaceText(page, "max x + y\na: x + y <= 20\nx, y <= 12");
  await says(page, "is 20");
  const corner = async (words) => {
    const { x, y, width, height } = await page.locator(".marks g", { hasText: words }).locator("circle").boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const [from, to] = [await corner("(0, 12)"), await corner("(12, 0)")];
  await press(page, "Draw a constraint");
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
  assert.match(await textOf(page), /\n {2}drawn1: x \+ y >= 12$/);
  await replaceText(page, example("redundant"));
  await shows(page, ".labels", "store (redundant)");
  await shows(page, ".switch", "storeredundant");
});
