import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { choose, example, open, openFile, press, replaceText, says, scenario, shows } from "./support.js";

const more = (page) => page.getByText("Rules for the radius").click();

scenario("the radius moves the decision from the sample average to the robust one", async (page) => {
  await open(page, example("bakery"));
  await says(page, "within a radius of 3 is 209.0867");
  await shows(page, ".sweep .label", "out of sample");
  const slider = page.getByRole("slider", { name: "Radius, as a slider" });
  await slider.fill("0");
  await says(page, "the mean cost over the samples is 180.1667");
  await shows(page, "tr:has-text('dough[white]')", "47");
  await slider.press("End");
  await says(page, "the cost in the worst scenario is 365");
  await shows(page, "tr:has-text('dough[white]')", "70");
  await more(page);
  await page.getByLabel("Factor ν").fill("2");
  await page.keyboard.press("Enter");
  await says(page, "a radius of 1.14");
  await press(page, "Back to the first radius");
  await says(page, "a radius of 3");
  await choose(page, "Approaches");
  await shows(page, ".approach.best", "247.25");
  await shows(page, ".approach:has-text('Robust')", "278.6");
  await choose(page, "Moved mass");
  await shows(page, ".caption", "which takes a radius of 3");
  await shows(page, ".worst .name", "holiday");
  await choose(page, "Bounds");
  await shows(page, ".caption", "Column-and-constraint generation took");
  await choose(page, "Export");
  await page.getByLabel("Written out").check();
  await shows(page, ".preview", "level[1]");
  await replaceText(page, example("bakery").replace("subject to", "subject to\n  late[rye] <= 1; dough[rye] <= 40"));
  await says(page, "no decision has a second stage in the scenario demand[white] = 80");
});

scenario("a network shows what is built and what fails, and a bound is called one", async (page) => {
  await open(page, example("backbone"), { tab: "map" });
  await page.locator(".road.built").first().waitFor({ state: "attached" });
  await page.locator(".need").waitFor();
  await page.getByLabel("Scenario").last().selectOption("all 0");
  await page.locator(".need").waitFor({ state: "detached" });
  await page.getByLabel("Method").selectOption("lift");
  await says(page, "An upper bound");
});

scenario("a MATPOWER case is solved, and then its lines can fail", async (page) => {
  await open(page);
  await openFile(page, "ring.m", readFileSync("tests/data/ring.m"));
  await says(page, "the minimum cost is 2676");
  await press(page, "Let lines fail");
  await says(page, "the worst mean cost");
  await choose(page, "Network");
  await page.locator(".road.failed").first().waitFor({ state: "attached" });
  assert.equal(await page.locator(".road").count(), 6);
});

scenario("a coast shows its depots and any storm, and a long run can be stopped", async (page) => {
  await open(page, example("gulf.csv"), { tab: "map" }, { intensities: "4", tests: "10" });
  await page.locator(".depot").first().waitFor();
  for (const [label, choice] of [["Landfall", "New Orleans"], ["Reach", "200 km"], ["Heading", "north-west"], ["In need", "0.1%"]]) {
    await page.getByLabel(label).selectOption(choice);
  }
  await shows(page, ".caption", "leaves 630 people in need");
  assert.equal(await page.locator(".need").count(), 3);
  await more(page);
  await page.getByLabel("Samples").fill("300");
  await page.keyboard.press("Enter");
  await page.getByLabel("Depots").selectOption("flow");
  await press(page, "Stop");
  await shows(page, ".activity", "Stopped");
});
