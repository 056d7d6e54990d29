import assert from "node:assert/strict";
import { choose, downloaded, example, open, press, scenario, shows, withProfile } from "./support.js";

const cell = (page, name) => page.getByRole("button", { name: new RegExp(`^${name}`) }).click();

scenario("steps are played and scrubbed, and move the point", async (page) => {
  await open(page, example("first-steps"), { tab: "steps" });
  await shows(page, ".story", "x enters: each unit improves z by 5");
  assert.deepEqual(await page.locator(".ratio").allTextContents(), ["5", "6", "9", "24"]);
  await press(page, "Step: on");
  await shows(page, ".labels", "(5, 0)");
  await page.getByLabel("As a dictionary").check();
  await shows(page, ".dictionary .goal", "z= 25+ 4 y− 5 s1");
  await press(page, "Play");
  await shows(page, ".story", "optimal, with z = 39");
  await page.getByRole("button", { name: "Play" }).waitFor();
  await page.getByRole("slider", { name: "Step" }).fill("0");
  await shows(page, ".labels", "(0, 0)");
  assert.match((await downloaded(page, () => press(page, "Download as LaTeX"))).bytes.toString(), /\\boxed/);
});

scenario("the student chooses pivots, hears why one is not allowed, and shares the step", async (page) => {
  await open(page, example("first-steps"), { tab: "steps" });
  await page.getByLabel("I choose the pivots").check();
  assert.equal(await page.locator(".pivot").count(), 0);
  await cell(page, "y enters, s2 leaves");
  await shows(page, "[role=alert]", "s2 cannot leave: its ratio is 12, but s4 reaches 0 at 8");
  await cell(page, "y enters, s4 leaves");
  await shows(page, ".labels", "(0, 8)");
  await press(page, "Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await withProfile(async (other) => {
    await other.goto(link);
    await shows(other, ".labels", "(0, 8)");
  });
});

scenario("each start is offered, a cycle is shown, and a cut is made from a row", async (page) => {
  await open(page, example("two-phases"), { tab: "steps" });
  await shows(page, "h2", "Phase 1");
  await choose(page, "Big M");
  await shows(page, ".tableau", "−3M−2");
  await page.getByRole("tablist", { name: "Method" }).getByRole("tab", { name: "Dual" }).click();
  await page.locator(".ratios").waitFor();

  await open(page, example("beale"), { tab: "steps", step: "99" });
  await shows(page, ".story", "the basis of step 0 again");
  await press(page, "Use Bland's rule");
  await page.getByRole("slider", { name: "Step" }).press("End");
  await shows(page, ".story", "z = −1/20");

  await open(page, example("gomory"), { tab: "steps", step: "99" });
  await press(page, "Cut from y");
  await shows(page, "h2", "Dual simplex");
  await page.locator(".shaving").waitFor();
});

scenario("interior paths lie over the simplex's, and the dual stands beside the primal", async (page) => {
  await open(page, example("interior"), { tab: "steps" });
  for (const [label, kind] of [["Barrier", "barrier"], ["Affine scaling", "affine"], ["Central path", "central"]]) {
    await page.getByLabel(label, { exact: true }).check();
    assert.ok((await page.locator(`.trail.${kind} path`).getAttribute("d")).split("M").length > 3);
  }
  await open(page, example("prices"), { tab: "dual" });
  await shows(page, ".lead", "Both reach 54");
  await shows(page, ".duality tr[data-row='2']", "slack 2sugarsugar ≥ 0is 0: tight");
  await shows(page, ".caption", "(5, 4) = 1.2 × (3, 1) + 1.4 × (1, 2)");
  assert.equal(await page.locator(".normal").count(), 3);
});

scenario("a model too large for the steps says so, and offers what applies", async (page) => {
  await open(page, example("diversity"), { tab: "steps" });
  await shows(page, ".lead", "up to 30 rows");
  await press(page, "Picture shows a projection");
  await shows(page, ".lead", "Projection");
});
