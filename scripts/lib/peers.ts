// Times Leeway beside the npm packages `highs` and `glpk.js` in one page, from a file's text to its answer.
import type { GLPK, LP } from "glpk.js";
import type loadHighs from "highs";
import type { Page } from "playwright-core";
import type {} from "../../www/main.ts";
import type { ModelFile } from "./models.ts";

const TIME_LIMIT = 60;
/** GLPK is no target, and would take its whole limit on many integer models. */
const GLPK_LIMIT = 2;
const GAP = 1e-6;
const PEER_FILES = { "highs.mjs": "highs/build/highs.mjs", "highs.wasm": "highs/build/highs.wasm", "glpk.mjs": "glpk.js/dist/index.js" };

interface Timing {
  first: number;
  median: number;
  /** Null if it found no optimum. */
  objective: number | null;
}

interface Result {
  leeway: Timing;
  highs: Timing;
  glpk: Timing;
  memory: number;
}

declare global {
  interface Window {
    peers: { highs: Awaited<ReturnType<typeof loadHighs>>; glpk: GLPK };
  }
}

async function loadPeers(page: Page): Promise<void> {
  for (const [name, path] of Object.entries(PEER_FILES)) {
    await page.route(`**/peers/${name}`, (route) => route.fulfill({ path: `node_modules/${path}`, contentType: name.endsWith("wasm") ? "application/wasm" : "text/javascript" }));
  }
  await page.evaluate(`(async () => {
    const [highs, glpk] = await Promise.all(["highs", "glpk"].map(async (name) => (await import("./peers/" + name + ".mjs")).default()));
    window.peers = { highs, glpk };
  })()`);
}

/** Runs in the page. */
async function measure(job: { name: string; text: string; options: Record<string, string>; limits: number[]; gap: number; isSmall: boolean }): Promise<Result> {
  const [{ highs, glpk }, { name, text, options, gap }] = [window.peers, job];
  const source = { format: /\.mps/i.test(name) ? "mps" : "lp", data: text } as const;
  const time = async (solve: () => Promise<number | null> | number | null): Promise<Timing> => {
    const times: number[] = [];
    let objective = null;
    // Quick solves are repeated, since one of them is mostly noise.
    while (times.length < 5 && times.reduce((sum, each) => sum + each, 0) < 1000) {
      const start = performance.now();
      // The page's clock ticks too coarsely for one small solve.
      const count = job.isSmall ? 40 : 1;
      for (let run = 0; run < count; run++) objective = await solve();
      times.push((performance.now() - start) / count);
    }
    return { first: times[0]!, median: times.toSorted((a, b) => a - b)[(times.length - 1) >> 1]!, objective };
  };
  const leeway = await time(async () => {
    const report = (await window.leeway.run({ analysis: "solve", name, text, options: { gap, "time-limit": job.limits[0], ...options } })) as { status: string; objective: number };
    return report.status === "optimal" ? report.objective : null;
  });
  const memory = (performance.getEntriesByName("leeway.run")[0] as PerformanceMeasure).detail.memory as number;
  const byHighs = await time(() =>
    highs.withModel(source, (model) => {
      model.options.set({ output_flag: false, mip_rel_gap: gap, time_limit: job.limits[0]! });
      model.run();
      model.getSolution();
      if (job.isSmall) model.getRanging();
      return model.getModelStatus() === highs.constants.modelStatus.optimal ? model.getObjectiveValue() : null;
    }),
  );
  // GLPK reads no text, so it is given its own JSON, made outside its time.
  const data = highs.withModel(source, (model) => model.getLp("csr"));
  const ends = (low: number, high: number) => {
    const [hasLow, hasHigh] = [low > -1e20, high < 1e20];
    const type = low === high ? glpk.GLP_FX : hasLow ? (hasHigh ? glpk.GLP_DB : glpk.GLP_LO) : hasHigh ? glpk.GLP_UP : glpk.GLP_FR;
    return { type, lb: hasLow ? low : 0, ub: hasHigh ? high : 0 };
  };
  const [columns, { starts, indices, values }] = [Array.from(data.colCost, (_, column) => column), data.matrix];
  const json: LP = {
    name,
    objective: { direction: data.sense === -1 ? glpk.GLP_MAX : glpk.GLP_MIN, name: "objective", vars: columns.map((column) => ({ name: `x${column}`, coef: data.colCost[column]! })) },
    subjectTo: Array.from(data.rowLower, (low, row) => ({
      name: `r${row}`,
      vars: Array.from(indices.slice(starts[row], starts[row + 1]), (column, place) => ({ name: `x${column}`, coef: values[starts[row]! + place]! })),
      bnds: ends(low, data.rowUpper[row]!),
    })),
    bounds: columns.map((column) => ({ name: `x${column}`, ...ends(data.colLower[column]!, data.colUpper[column]!) })),
    generals: columns.filter((column) => data.integrality?.[column]).map((column) => `x${column}`),
  };
  const byGlpk = await time(async () => {
    const { result } = await glpk.solve(json, { msglev: glpk.GLP_MSG_OFF, mipgap: gap, tmlim: job.limits[1]! });
    return result.status === glpk.GLP_OPT ? result.z + (data.offset ?? 0) : null;
  });
  return { leeway, highs: byHighs, glpk: byGlpk, memory };
}

const geometricMean = (values: number[]): number => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export async function compareWithPeers(page: Page, files: ModelFile[], options: Record<string, string>, isSmall = false): Promise<void> {
  await loadPeers(page);
  const results = new Map<string, Result>();
  console.log(`${"Model".padEnd(20)}${["Leeway ms", "HiGHS ms", "GLPK ms", "to HiGHS"].map((title) => title.padStart(11)).join("")}`);
  for (const { name, text } of files) {
    const result = await page.evaluate(measure, { name, text, options, limits: [TIME_LIMIT, GLPK_LIMIT], gap: GAP, isSmall });
    const { leeway, highs, glpk } = result;
    const agrees = leeway.objective === highs.objective || Math.abs((leeway.objective ?? NaN) - (highs.objective ?? NaN)) <= 1e-5 * Math.max(1, Math.abs(highs.objective ?? 0));
    const cells = [leeway, highs, glpk].map(({ median, objective }) => `${objective === null ? "*" : ""}${median.toFixed(isSmall ? 2 : 1)}`).concat((leeway.median / highs.median).toFixed(2));
    console.log(`${name.padEnd(20)}${cells.map((cell) => cell.padStart(11)).join("")}${agrees ? "" : `  DIFFERS: ${leeway.objective} and ${highs.objective}`}`);
    results.set(name, result);
  }
  const all = [...results.values()];
  const ratio = (peer: "highs" | "glpk", which: "median" | "first" = "median"): string => geometricMean(all.map((result) => result.leeway[which] / result[peer][which])).toFixed(2);
  const worst = [...results].reduce((worst, other) => (other[1].leeway.median / other[1].highs.median > worst[1].leeway.median / worst[1].highs.median ? other : worst));
  console.log(`* no optimum, within ${TIME_LIMIT} s or for GLPK ${GLPK_LIMIT} s`);
  console.log(`Geometric mean of Leeway's time over HiGHS's: ${ratio("highs")} (first runs alone: ${ratio("highs", "first")}); over GLPK's: ${ratio("glpk")}`);
  console.log(`HiGHS's own geometric mean: ${geometricMean(all.map(({ highs }) => highs.median)).toFixed(1)} ms`);
  console.log(`Worst against HiGHS: ${worst[0]}, ${(worst[1].leeway.median / worst[1].highs.median).toFixed(2)}`);
  console.log(`Longest: ${(Math.max(...all.map(({ leeway }) => leeway.median)) / 1000).toFixed(1)} s; most memory: ${(Math.max(...all.map(({ memory }) => memory)) / 1e6).toFixed(0)} MB`);
}
