// Measures the built site: its first download and the delay of a keystroke, or given models. LP and MPS files are
// solved beside other solvers, and models in the notation get the robust analysis.
import { readFileSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import type { Request } from "../../www/api.ts";
import type {} from "../../www/main.ts";
import { launch, linkTo } from "./browser.ts";
import { type ModelFile, reordered, smallModels } from "./models.ts";
import { compareWithPeers } from "./peers.ts";
import { RESEARCH } from "./research.ts";
import { serve } from "./serve.ts";

interface Extreme {
  gap: number | null;
  method: string;
  proven: boolean;
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { option: { type: "string", multiple: true }, research: { type: "string" }, shuffle: { type: "string" }, small: { type: "boolean" } } });
const options: Record<string, string> = Object.fromEntries((values.option ?? []).map((option) => option.split("=")));
const site = await serve("dist");
const browser = await launch();

async function freshPage(): Promise<Page> {
  // The service worker's download for offline use comes after the first picture, and would disturb the timing.
  // The security policy would stop glpk.js, which makes its worker from a string.
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, serviceWorkers: "block", bypassCSP: true });
  // tsx names nested functions through this helper, which the page lacks.
  await page.addInitScript("window.__name = (target) => target");
  return page;
}

/** The page fetches and warms the full engine by itself, soon after its first picture. */
async function engineReady(page: Page): Promise<void> {
  await page.waitForFunction(() => performance.getEntriesByName("leeway.run").length > 0);
}

function quantile(times: number[], share: number): string {
  return times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))]!.toFixed(1);
}

async function firstPicture(page: Page): Promise<void> {
  const files = new Set<string>();
  page.on("request", (request) => files.add(request.url().slice(site.url.length) || "index.html"));
  await page.goto(site.url);
  await page.locator(".optimum").waitFor();
  const sizes = [...files].map((file) => ({ file, size: gzipSync(readFileSync(join("dist", file))).length / 1000 }));
  console.log(`First picture: ${sizes.reduce((sum, { size }) => sum + size, 0).toFixed(0)} KB gzipped`);
  for (const { file, size } of sizes) console.log(`  ${size.toFixed(1).padStart(6)}  ${file}`);
}

/** From the key's event to the new picture being in the page, laid out; and the part spent waiting for the answer. */
async function keystrokes(page: Page): Promise<void> {
  await engineReady(page);
  await page.locator(".cm-line", { hasText: "param hours" }).click();
  await page.keyboard.press("End");
  const [totals, waits]: [number[], number[]] = [[], []];
  for (let stroke = 0; stroke < 120; stroke++) {
    const timing = await page.evaluateHandle(() => {
      const [region, { postMessage }] = [document.querySelector(".region")!, Worker.prototype];
      let [start, wait] = [0, 0];
      addEventListener("keydown", (event) => (start = event.timeStamp), { once: true, capture: true });
      Worker.prototype.postMessage = function (this: Worker, order: unknown): void {
        const sent = performance.now();
        Worker.prototype.postMessage = postMessage;
        this.addEventListener("message", () => (wait = performance.now() - sent), { once: true });
        this.postMessage(order);
      };
      const done = new Promise<[number, number]>((resolve) => {
        const observer = new MutationObserver(() => {
          observer.disconnect();
          region.getBoundingClientRect();
          resolve([performance.now() - start, wait]);
        });
        observer.observe(region, { attributes: true });
      });
      return { done };
    });
    await page.keyboard.press(stroke % 2 ? "6" : "Backspace");
    const [total, wait] = await timing.evaluate(({ done }) => done);
    totals.push(total);
    waits.push(wait);
    await page.waitForTimeout(60 + (stroke % 17));
  }
  console.log(`Keystroke to picture: median ${quantile(totals, 0.5)} ms, 95th percentile ${quantile(totals, 0.95)} ms`);
  console.log(`  waiting for the worker's answer to be delivered: median ${quantile(waits, 0.5)} ms`);
}

/** Turns a polyhedron of 50 faces by one pointer move a frame, and times the frames and the work in them. */
async function turning(page: Page): Promise<void> {
  const rows = Array.from({ length: 50 }, (_, face) => {
    const [height, angle] = [1 - (2 * face + 1) / 50, 2.39996 * face];
    const [x, y, z] = [Math.cos(angle) * Math.sqrt(1 - height ** 2), Math.sin(angle) * Math.sqrt(1 - height ** 2), height].map((entry) => entry.toFixed(3));
    return `f${face}: ${x} x + ${y} y + ${z} z <= 10`;
  });
  await page.goto(site.url + linkTo({ text: `max x + 2 y + 3 z\n${rows.join("\n")}\nfree x, y, z` }));
  await page.locator(".face").nth(49).waitFor({ state: "attached" });
  await page.locator(".solid svg").hover();
  await page.mouse.down();
  const { frames, work } = await page.locator(".solid svg").evaluate(async (svg) => {
    const times: { frames: number[]; work: number[] } = { frames: [], work: [] };
    const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);
    for (let [frame, before] = [0, await nextFrame()]; frame < 240; frame++) {
      const start = performance.now();
      svg.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX: 900 + 3 * frame, clientY: 400, bubbles: true }));
      await new Promise((drawn) => new MutationObserver((_, observer) => drawn(observer.disconnect())).observe(svg, { attributes: true, subtree: true }));
      svg.getBoundingClientRect();
      times.work.push(performance.now() - start);
      times.frames.push(-before + (before = await nextFrame()));
    }
    return times;
  });
  const rate = (1000 * frames.length) / frames.reduce((sum, time) => sum + time);
  console.log(`Turning 50 faces: ${rate.toFixed(1)} frames a second; script and layout a median of ${quantile(work, 0.5)} ms a frame`);
}

/** The median time of `window.leeway.run`, on seeded random tables. */
async function risk(page: Page): Promise<void> {
  let state = 1;
  const draw = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = (): number => Math.sqrt(-2 * Math.log(draw())) * Math.cos(2 * Math.PI * draw());
  const table = (rows: number, columns: number, cell: (column: number, shared: number) => number): string => {
    const line = (shared: number): string => Array.from({ length: columns }, (_, column) => cell(column, shared).toFixed(4)).join(",");
    return `${Array.from({ length: columns }, (_, column) => `c${column}`).join(",")}\n${Array.from({ length: rows }, () => line(normal())).join("\n")}\n`;
  };
  const losses = table(100_000, 1, () => 0.2 * normal());
  const gain = "sum{a in columns(r)} r[s, a] x[a] for s in r";
  const portfolio = `table r from "r.csv"\nmin cvar(0.95, -${gain})\nsum{a in columns(r)} x[a] = 1\nmean(${gain}) >= 0.6`;
  const files = { "r.csv": table(2000, 20, (column, market) => 0.05 * column + (0.5 + 0.1 * column) * (market + normal())) };
  const kinds = ["quantile", "mean", "huber", "log-exp", "rate", "mixed-quantile(0.5, 0.5, 0.5, 0.9)", "quantile-radius", "higher-order(0.5, 3)"];
  const tasks: [string, Request][] = [
    ...kinds.map((quadrangle): [string, Request] => [`100,000 scenarios, ${quadrangle}`, { analysis: "risk", text: losses, options: { quadrangle } }]),
    ["CVaR portfolio, 20 assets and 2,000 scenarios", { analysis: "solve", text: portfolio, files }],
    ["Quantile regression, 10,000 rows and 5 factors", { analysis: "regress", text: table(10_000, 6, (_, shared) => shared + normal()) }],
  ];
  for (const [name, request] of tasks) {
    const times = await page.evaluate(async (given) => {
      const all: number[] = [];
      for (let run = 0; run < 5; run++) all.push(-performance.now() + (await window.leeway.run(given).then(() => performance.now())));
      return all;
    }, request);
    console.log(`${name}: median ${quantile(times, 0.5)} ms, first ${times[0]!.toFixed(0)} ms`);
  }
}

/** From the robust view appearing to its first attained values. The solvers have been downloaded. */
async function firstValues(page: Page, text: string): Promise<number> {
  const link = linkTo({ text, options, view: { tab: "robust" } });
  return page.evaluate(async (fragment) => {
    const until = (ready: () => unknown): Promise<number> =>
      new Promise((resolve) => {
        const observer = new MutationObserver(() => ready() && (observer.disconnect(), resolve(performance.now())));
        observer.observe(document.body, { childList: true, subtree: true, characterData: true });
      });
    location.hash = fragment;
    const start = await until(() => document.querySelector(".lead"));
    return (await until(() => document.querySelector(".lead")?.textContent?.includes("at worst"))) - start;
  }, link);
}

async function robust(file: string): Promise<void> {
  const [page, text] = [await freshPage(), readFileSync(file, "utf8")];
  await page.goto(site.url);
  await engineReady(page);
  const { milliseconds, memory, sides } = await page.evaluate(async (request) => {
    const start = performance.now();
    const { best, worst } = (await window.leeway.run(request)) as { best: Extreme; worst: Extreme };
    const measure = performance.getEntriesByName("leeway.run")[0] as PerformanceMeasure;
    return { milliseconds: performance.now() - start, memory: measure.detail.memory as number, sides: [best, worst] };
  }, { analysis: "robust", text, options });
  const gaps = sides.map(({ gap, method, proven }) => `${(100 * (gap ?? Infinity)).toFixed(3)}% ${method}${proven ? "" : " (numerical)"}`);
  const first = await firstValues(page, text);
  console.log(`${basename(file).padEnd(22)} ${milliseconds.toFixed(0).padStart(6)} ms, first values ${first.toFixed(0).padStart(4)} ms, ${(memory / 1e6).toFixed(0)} MB; ${gaps.join(", ")}`);
  await page.close();
}

const inFolder = (folder: string): string[] => readdirSync(folder).filter((name) => /\.(lw|lp|mps)(\.gz)?$/i.test(name)).map((name) => join(folder, name));
const given = (values.research ? [] : positionals).flatMap((path) => (statSync(path).isDirectory() ? inFolder(path) : [path]));
const [uncertain, files] = [true, false].map((isNotation) => given.filter((file) => file.endsWith(".lw") === isNotation)) as [string[], string[]];
const page = await freshPage();
if (values.research) {
  const measure = RESEARCH[values.research];
  if (!measure) throw new Error(`--research takes one of ${Object.keys(RESEARCH).join(", ")}`);
  await page.goto(site.url);
  await engineReady(page);
  await measure(page, positionals);
} else if (given.length === 0 && !values.small) {
  await firstPicture(page);
  await keystrokes(page);
  await turning(page);
  await risk(page);
  uncertain.push("examples/inventory.lw", "examples/interbank.lw");
} else if (files.length > 0 || values.small) {
  await page.goto(site.url);
  await engineReady(page);
  const models: ModelFile[] = values.small ? smallModels() : [];
  for (const file of files) {
    const model = { name: basename(file), text: (file.endsWith(".gz") ? gunzipSync(readFileSync(file)) : readFileSync(file)).toString("latin1") };
    models.push(values.shuffle ? await reordered(page, model, Number(values.shuffle)) : model);
  }
  await compareWithPeers(page, models, options, values.small);
}
await page.close();
for (const file of uncertain) await robust(file);
await browser.close();
site.close();
