// Timings of the research methods on seeded instances, through `window.leeway.run`.
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import type { Request } from "../../www/api.ts";
import type {} from "../../www/main.ts";
import { linkTo } from "./browser.ts";
import { growth } from "./growth.ts";
import { seeded } from "./models.ts";

interface Timed<Report> {
  report: Report;
  milliseconds: number;
  megabytes: number;
}

interface Decomposed {
  status: string;
  objective: number;
  violation: number;
  seconds: number;
}

interface Staged {
  status: string;
  objective: number;
  support: number;
  solves: number;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
const SEEDS = Array.from({ length: 10 }, (_, seed) => seed + 1);

function timed<Report>(page: Page, request: Request): Promise<Timed<Report>> {
  return page.evaluate(async (given) => {
    const start = performance.now();
    const report = (await window.leeway.run(given)) as Report;
    const { memory } = (performance.getEntriesByName("leeway.run")[0] as PerformanceMeasure).detail as { memory: number };
    return { report, milliseconds: performance.now() - start, megabytes: memory / 1e6 };
  }, request);
}

const generated = async (page: Page, analysis: string, options: Request["options"]): Promise<string> =>
  (await timed<{ text: string }>(page, { analysis, options })).report.text;

function summary(runs: Timed<{ status: string }>[]): string {
  const [times, solved] = [runs.map((run) => run.milliseconds), runs.filter((run) => run.report.status === "optimal").length];
  const memory = Math.max(...runs.map((run) => run.megabytes));
  return `mean ${mean(times).toFixed(0)} ms, longest ${Math.max(...times).toFixed(0)} ms, ${memory.toFixed(0)} MB; ${solved} of ${runs.length} solved`;
}

/** Ten seeds of each grid, with the settings of the paper's Table 1. */
async function interdiction(page: Page): Promise<void> {
  for (const [rows, columns] of [[4, 2], [10, 10], [20, 20], [30, 30]]) {
    const runs: Timed<{ status: string }>[] = [];
    for (const seed of SEEDS) {
      const text = await generated(page, "grid", { rows, columns, seed });
      runs.push(await timed(page, { analysis: "interdict", text, options: { budget: rows === 4 ? 1 : 5, gamma: 2, alpha: 0.05, "time-limit": 60 } }));
    }
    console.log(`${rows} × ${columns} grids: ${summary(runs)}`);
  }
}

/** Pieces of 100 to 5,000 with demands of 1 to 100, from stocks of 5,000 to 10,000 that cost about their length. */
function cuttingOrder(seed: number): string {
  const draw = seeded(seed);
  const pieces = Array.from({ length: 40 }, () => `${draw(100, 5000)},${draw(1, 100)},`);
  const stocks = Array.from({ length: 5 }, () => draw(5000, 10_000)).map((length) => `${length},,${Math.round((length * draw(95, 105)) / 100)}`);
  return ["length,demand,cost", ...pieces, ...stocks].join("\n");
}

async function decomposition(page: Page): Promise<void> {
  const optima: number[] = [];
  for (const options of [{ method: "dantzig-wolfe" }, { method: "consensus", tolerance: 0.01 }, { method: "consensus" }]) {
    const runs: Timed<Decomposed>[] = [];
    for (const seed of SEEDS) runs.push(await timed(page, { analysis: "decompose", text: cuttingOrder(seed), options }));
    optima.push(...runs.map(({ report }) => report.objective));
    const gap = Math.max(...runs.map(({ report }, index) => Math.abs(report.objective / optima[index]! - 1)));
    const violation = Math.max(...runs.map(({ report }) => report.violation));
    console.log(`Cutting 40 pieces from 5 stocks, ${JSON.stringify(options)}: ${summary(runs)}; gap ${gap.toExponential(1)}, violation ${violation.toExponential(1)}`);
  }
  const text = await generated(page, "synthetic", { blocks: 8, variables: 5000, rows: 150, links: 5 });
  for (const method of ["dantzig-wolfe", "consensus"]) {
    const runs: Timed<Decomposed>[] = [];
    for (const workers of [1, 2, 1, 2, 1, 2]) runs.push(await timed(page, { analysis: "decompose", text, options: { method, workers } }));
    const pair = (time: (run: Timed<Decomposed>) => number): string => {
      const [one, two] = [0, 1].map((side) => mean(runs.filter((_, index) => index % 2 === side).map(time))) as [number, number];
      return `${one.toFixed(0)} ms and ${two.toFixed(0)} ms, ${(one / two).toFixed(2)} times`;
    };
    console.log(`8 blocks by ${method}, one worker and two: ${pair((run) => 1000 * run.report.seconds)}; with reading ${pair((run) => run.milliseconds)}`);
  }
}

/** `grid` is the path of a MATPOWER case. */
async function power(page: Page, [grid]: string[]): Promise<void> {
  for (const method of ["relaxation", "lift"]) {
    const runs: Timed<Staged>[] = [];
    for (const seed of SEEDS.slice(0, 5)) {
      const { report } = await timed<{ text: string }>(page, { analysis: "outages", text: readFileSync(grid ?? "tests/data/ring.m", "utf8"), options: { seed, tests: 0 } });
      runs.push(await timed(page, { analysis: "solve", text: report.text, options: { method } }));
    }
    console.log(`10 samples by ${method}: ${summary(runs)}; bounds ${runs.map(({ report }) => report.objective.toFixed(0)).join(", ")}`);
  }
}

async function relief(page: Page): Promise<void> {
  const pure = { variant: "assign", screening: false };
  for (const options of [{ variant: "stock" }, { variant: "assign" }, { variant: "flow" }, { ...pure, separation: "fibonacci" }, { ...pure, separation: "enumerate" }]) {
    const runs: Timed<Staged>[] = [];
    for (const seed of SEEDS.slice(0, 5)) {
      const text = await generated(page, "coast", { seed });
      runs.push(await timed(page, { analysis: "relief", text, options: { ...options, seed, tests: 0, "time-limit": 60 } }));
    }
    const [support, solves] = (["support", "solves"] as const).map((field) => mean(runs.map(({ report }) => report[field])).toFixed(0));
    console.log(`30 towns, ${JSON.stringify(options)}: ${summary(runs)}; ${support} storms, ${solves} second-stage solves`);
  }
}

/** From the click on its card to the final answer, not to one of those that stream before it. */
async function galleryExample(page: Page, title: string): Promise<void> {
  await page.evaluate((fragment) => (location.hash = fragment), linkTo({ text: "max x; x <= 77" }));
  await page.getByRole("status").filter({ hasText: "is 77" }).waitFor();
  await page.getByRole("button", { name: "Examples" }).click();
  const milliseconds = await page.locator(".example", { hasText: title }).evaluate(async (card: HTMLElement) => {
    const start = performance.now();
    card.click();
    while (!/^(Optimal|Within|An upper bound).*the worst mean/.test(document.querySelector("[role=status]")?.textContent ?? "")) await new Promise(requestAnimationFrame);
    return performance.now() - start;
  });
  console.log(`${title}: ${milliseconds.toFixed(0)} ms`);
}

/** The gallery's two-stage examples, then the given models by each method that takes them. */
async function stages(page: Page, models: string[]): Promise<void> {
  for (const title of ["A bakery with six days", "A network whose nodes can fail", "Power lines that rarely fail", "Depots for the Gulf coast"]) await galleryExample(page, title);
  for (const method of models.length > 0 ? ["extensive", "ccg", "benders", "relaxation", "lift"] : []) {
    const runs: Timed<Staged>[] = [];
    for (const model of models) {
      try {
        runs.push(await timed(page, { analysis: "solve", text: readFileSync(model, "utf8"), options: { method } }));
      } catch (refusal) {
        console.log(`${model} by ${method}: ${String(refusal).split("\n")[0]}`);
      }
    }
    if (runs.length > 0) console.log(`By ${method}: ${summary(runs)}`);
  }
}

export const RESEARCH: Record<string, (page: Page, paths: string[]) => Promise<void>> = { interdiction, decomposition, power, relief, stages, growth };
