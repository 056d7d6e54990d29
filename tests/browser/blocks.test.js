import assert from "node:assert/strict";
import { choose, example, open, openFile, press, replaceText, says, scenario, shows } from "./support.js";

const back = (page, label) => press(page, `${label}: back`);

scenario("blocks, rounds and the inner approximation of a polygon", async (page) => {
  await open(page, example("two-plants"), { tab: "blocks" });
  await shows(page, ".lead", "Optimal: the objective is 99.28571, with 2 blocks");
  await shows(page, ".legend", "as the model says, with 1 linking row: steel");
  assert.equal(await page.locator(".block-area").count(), 2);
  await choose(page, "Rounds");
  await shows(page, ".story", "No block has more to add");
  await back(page, "Round");
  await shows(page, ".story", "The blocks add");
  await shows(page, ".arrivals", "the point");
  await choose(page, "Polygons");
  const corners = () => page.locator(".chart :is(.vertex, .mark)").count();
  await page.locator(".inner").nth(1).waitFor({ state: "attached" });
  const late = await corners();
  await page.getByRole("slider", { name: "Round" }).fill("0");
  await shows(page, ".story", "The blocks open with 2 columns");
  assert.ok(late > 2 && (await corners()) === 2);
});

scenario("a .dec file, a model without structure, the generator and Benders", async (page) => {
  await open(page, "max x + y + z\na: x + y <= 1\nb: y + z <= 1\nc: x + z <= 1", { tab: "blocks" });
  await shows(page, ".lead", "no useful structure");
  await openFile(page, "model.dec", Buffer.from("NBLOCKS\n1\nBLOCK 1\na\nb\nMASTERCONSS\nc\n"));
  await shows(page, ".legend", "1 block, as the .dec file says");
  await page.getByText("Workers, a .dec file").click();
  await press(page, "Replace by this model");
  await shows(page, ".legend", "4 blocks, as the model says, with 2 linking rows");
  await replaceText(page, example("warehouses"));
  await shows(page, ".legend", "3 linking variables");
  await choose(page, "Rounds");
  await page.getByRole("slider", { name: "Round" }).fill("1");
  await shows(page, ".arrivals", "it needs");
});

scenario("agents in workers come to one price, and the messages hold only prices", async (page) => {
  await open(page, example("farms"), { tab: "blocks", facet: "prices" }, { method: "consensus", workers: "3" });
  await shows(page, ".lead", "The agents agree on an objective of 1388");
  await shows(page, "tr", "Gap to the optimum (Theorem 3)");
  await choose(page, "Messages");
  await shows(page, ".caption", "The agents ran in 3 workers");
  assert.deepEqual(await page.getByRole("group", { name: "Prices sent" }).locator("thead th").allTextContents(), ["From", "water", "hands"]);
  const reports = await page.evaluate(
    (text) => Promise.all([0, 1, 4].map((workers) => window.leeway.run({ analysis: "decompose", text, options: { method: "consensus", workers } }))),
    example("farms"),
  );
  assert.deepEqual(reports.map((report) => report.workers), [0, 1, 4]);
  reports.forEach((report) => assert.deepEqual([report.variables, report.consensus], [reports[0].variables, reports[0].consensus]));
});

scenario("on a phone the chosen tab and the theorems' bounds are in sight", async (page) => {
  await open(page, example("farms"), { tab: "blocks", facet: "prices" }, { method: "consensus" });
  await shows(page, ".lead", "The agents agree");
  for (const part of [page.getByRole("tab", { name: "Blocks" }), page.locator("tr", { hasText: "Theorem 2" }).locator("td").last()]) {
    const { x, width } = await part.boundingBox();
    assert.ok(x >= 0 && x + width <= 361, `${await part.textContent()} spans ${x} to ${x + width}`);
  }
}, { viewport: { width: 360, height: 740 } });

scenario("a worker of the pool that dies is told of at once", async (page) => {
  await open(page, example("farms"));
  const run = (request) => page.evaluate((given) => window.leeway.run(given).then((report) => report.text ?? report.status, String), request);
  const text = await run({ analysis: "synthetic", options: { blocks: 8, variables: 2000, rows: 20, links: 40 } });
  page.on("worker", (worker) => worker.evaluate(() => void (MessagePort.prototype.postMessage = () => close())).catch(() => {}));
  assert.match(await run({ analysis: "decompose", text, options: { method: "consensus", workers: 2, tolerance: 1e-8, "time-limit": 20 } }), /worker \d stopped \(it was ended\)/);
  assert.equal(await run({ analysis: "solve", text: "max x; x <= 1" }), "optimal");
});

scenario("a worker of the pool that cannot start is told of", async (page) => {
  await open(page, example("farms"));
  const run = (workers) =>
    page.evaluate(([text, options]) => window.leeway.run({ analysis: "decompose", text, options }).then((report) => report.status, String), [example("farms"), { workers }]);
  assert.equal(await run(0), "optimal");
  await page.evaluate(() => (window.Worker = new Proxy(Worker, { construct: (Real) => new Real("missing.js") })));
  assert.match(await run(2), /worker \d stopped \(it could not be loaded\)/);
  assert.equal(await run(0), "optimal");
});

for (const [when, isStalled, end] of [
  ["the run ends", false, (page) => shows(page, ".lead", "The agents agree")],
  ["Stop is pressed", true, (page) => press(page, "Stop")],
]) {
  scenario(`the agents' workers end when ${when}`, async (page) => {
    await page.addInitScript((stall) => {
      window.agents = [];
      window.Worker = class extends Worker {
        postMessage(order, transfer) {
          const isAgent = order.task?.kind === "agents";
          if (isAgent) window.agents.push(this);
          if (!(isAgent && stall)) super.postMessage(order, transfer);
        }
        terminate() {
          this.isEnded = true;
          super.terminate();
        }
      };
    }, isStalled);
    await open(page, example("farms"), { tab: "blocks", facet: "prices" }, { method: "consensus", workers: "2" });
    await page.waitForFunction(() => window.agents.length >= 2);
    await end(page);
    await page.waitForFunction(() => window.agents.every((worker) => worker.isEnded));
  });
}

scenario("a cutting order is drawn as bars, by either method", async (page) => {
  await open(page, "name,length,demand,cost\nleg,4,4,\ntop,3,2,\nplank,12,,5\n");
  await says(page, "The order takes 2 rolls at a cost of 10, and no plan costs less");
  await shows(page, ".caption", "2 in all");
  await page.locator(".piece", { hasText: "leg" }).first().waitFor();
  await choose(page, "Consensus");
  await choose(page, "Messages");
  await shows(page, ".caption", "of 2 prices");
  await replaceText(page, "name,length,demand,cost\nleg,40,4,\nplank,12,,5\n");
  await shows(page, ".activity", "fits in no stock");
});
