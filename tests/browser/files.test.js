import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { choose, example, open, openFile, press, replaceText, says, scenario, shows, textOf } from "./support.js";

const CPLEX = "\\ a note\nMaximize\n gain: 3 x + 5 y\nSubject To\n wood: 3 x + 2 y <= 18\nBounds\n x <= 4\n y <= 6\nEnd\n";

async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

scenario("a gzipped UTF-16 LP file opens, is edited in its own syntax, and converts to the notation", async (page) => {
  await open(page);
  await openFile(page, "plan.lp.gz", gzipSync(Buffer.from(`\uFEFF${CPLEX}`, "utf16le")));
  await says(page, "gain is 36");
  await shows(page, ".format", "Read as CPLEX LP");
  await shows(page, ".syntax-comment", "a note");
  await replaceText(page, CPLEX.replace("18", "24"));
  await says(page, "gain is 42");
  assert.equal((await downloaded(page, "Save"))[0], "plan.lp");
  await replaceText(page, CPLEX.replace("2 y <=", "2 y y <="));
  await shows(page, ".problems", "Line 5");
  await press(page, "Undo");
  await press(page, "Convert to the notation");
  await page.locator(".format").waitFor({ state: "detached" });
  assert.match(await textOf(page), /^maximize gain: 3 x \+ 5 y\nsubject to\n {2}wood: 3 x \+ 2 y <= 24/);
  await says(page, "gain is 42");
});

scenario("a block pasted from a spreadsheet becomes a model", async (page) => {
  await open(page);
  await replaceText(page, "\tdoors\twindows\t\t\nmax profit\t3\t5\t\t\nplant1\t1\t\t<=\t4\nplant2\t\t2\t<=\t12\nplant3\t3\t2\t<=\t18\n");
  await says(page, "profit is 36");
  await press(page, "Convert to the notation");
  await shows(page, ".cm-content", "plant3: 3 doors + 2 windows <= 18");
});

scenario("reports, models and duals export", async (page) => {
  await open(page, "# Plan\nmax 3x + 5y\nwood: 3x + 2y <= 18\ntime: y <= 6", { tab: "export" });
  await shows(page, ".preview", "Subject To");
  assert.match((await downloaded(page, "Download CSV"))[1], /\nvariable,y,6,5,0,2,1e\+30\n/);
  assert.equal(JSON.parse((await downloaded(page, "Download JSON"))[1]).objective, 36);
  await page.getByLabel(/^As/).selectOption("MPS");
  await page.getByLabel("Its dual").check();
  await shows(page, ".preview", /G {2}x/);
  assert.equal((await downloaded(page, "Download"))[0], "plan.mps");
  await press(page, "Put in the editor");
  await says(page, "the minimum obj is 36, at wood = 1 and time = 3");
});

scenario("a model of 100,000 nonzeros opens, and its tables hold only the rows in view", async (page) => {
  const columns = Array.from({ length: 20_000 }, (_, j) => [0, 1, 2, 3, 4].map((k) => ` x${j} r${(j + 400 * k) % 2000} 1\n`).join("") + ` x${j} cost ${1 + (j % 7)}\n`);
  const rows = Array.from({ length: 2000 }, (_, i) => i);
  const text = `NAME big\nROWS\n N cost\n${rows.map((i) => ` G r${i}\n`).join("")}COLUMNS\n${columns.join("")}RHS\n${rows.map((i) => ` b r${i} 1\n`).join("")}ENDATA\n`;
  await open(page);
  await openFile(page, "big.mps", Buffer.from(text));
  await says(page, "cost is 400");
  const variables = page.getByRole("group", { name: "Variables" });
  await variables.evaluate((table) => table.scrollTo(0, table.scrollHeight));
  await shows(page, ".scroller", "x19999");
  assert.ok((await page.locator("tr").count()) < 150);
  await page.getByLabel("Names with").fill("r1999");
  await shows(page, ".sentence", "r1999");
});

scenario("a file past the size limit is refused, and the open model stays", async (page) => {
  await open(page);
  await openFile(page, "huge.mps.gz", gzipSync(Buffer.alloc(65 << 20, " ")));
  await shows(page, ".notice", "limit of 64 MB");
  assert.equal((await textOf(page)).trim(), example("workshop").trim());
});

scenario("the whole page takes over from the light one with the text, its history and no storage", async (page, context) => {
  await context.addInitScript(() => (Storage.prototype.setItem = () => { throw new Error("full"); }));
  await open(page);
  await replaceText(page, "max 7x\nr: x <= 3");
  await says(page, "is 21");
  await choose(page, "Diagnosis");
  await shows(page, ".lead", "No trouble found");
  await says(page, "is 21");
  assert.equal(await page.locator("main").count(), 1);
  await press(page, "Undo");
  await says(page, "profit");
}, { serviceWorkers: "block" });
