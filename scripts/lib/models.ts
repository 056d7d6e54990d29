// Models for the benchmark: small ones such as a class types, and any model with its rows and columns shuffled.
import type { Page } from "playwright-core";
import type {} from "../../www/main.ts";

export interface ModelFile {
  name: string;
  text: string;
}

/** Whole numbers from `low` to `high`. */
export function seeded(seed: number): (low: number, high: number) => number {
  let state = seed * 7919;
  return (low, high) => low + ((state = (state * 48271) % 2147483647) % (high - low + 1));
}

/** Feasible and bounded programs of 2 to 50 rows, with about five entries in a row. */
export function smallModels(): ModelFile[] {
  return [2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 30, 35, 40, 45, 50].map((height) => {
    const draw = seeded(height);
    const point = Array.from({ length: Math.ceil(1.2 * height) }, () => draw(0, 9));
    const sum = (entries: number[]): string => entries.flatMap((entry, column) => (entry ? [`+ ${entry} x${column}`] : [])).join(" ");
    const row = (_: unknown, index: number): string => {
      const entries = point.map((_value, column) => (column % height === index || draw(1, point.length) <= 4 ? draw(1, 9) : 0));
      const [level, isFloor] = [entries.reduce((total, entry, column) => total + entry * point[column]!, 0), index % 4 === 3];
      return ` r${index}: ${sum(entries)} ${isFloor ? `>= ${level - draw(0, 9)}` : `<= ${level + draw(0, 9)}`}`;
    };
    const bounds = point.map((_, column) => ` x${column} <= 40`);
    const lines = ["Maximize", ` gain: ${sum(point.map(() => draw(1, 20)))}`, "Subject To", ...Array.from({ length: height }, row), "Bounds", ...bounds, "End"];
    return { name: `rows-${height}.lp`, text: lines.join("\n") };
  });
}

function shuffled<Item>(items: Item[], draw: ReturnType<typeof seeded>): Item[] {
  return items.map((item) => ({ item, place: draw(0, 1e9) })).toSorted((a, b) => a.place - b.place).map(({ item }) => item);
}

/** As free MPS, which the page writes. */
export async function reordered(page: Page, file: ModelFile, seed: number): Promise<ModelFile> {
  const { text } = (await page.evaluate((given) => window.leeway.run({ analysis: "convert", ...given, options: { to: "mps" } }), file)) as ModelFile;
  const [lines, draw] = [text.split("\n"), seeded(seed)];
  const [rows, columns] = [lines.indexOf("ROWS"), lines.indexOf("COLUMNS")];
  const end = lines.findIndex((line, index) => index > columns && /^[A-Z]/.test(line));
  const groups = new Map<string, { isInteger: boolean; lines: string[] }>();
  let isInteger = false;
  for (const line of lines.slice(columns + 1, end)) {
    const name = line.trim().split(/\s+/)[0]!;
    if (line.includes("'MARKER'")) isInteger = line.includes("INTORG");
    else (groups.get(name) ?? groups.set(name, { isInteger, lines: [] }).get(name)!).lines.push(line);
  }
  const marked = shuffled([...groups.values()], draw).flatMap((group) => (group.isInteger ? [" M 'MARKER' 'INTORG'", ...group.lines, " M 'MARKER' 'INTEND'"] : group.lines));
  // The objective stays the first row.
  const parts = [lines.slice(0, rows + 2), shuffled(lines.slice(rows + 2, columns), draw), ["COLUMNS"], marked, lines.slice(end)];
  return { name: file.name.replace(/\..*/, ".mps"), text: parts.flat().join("\n") };
}
