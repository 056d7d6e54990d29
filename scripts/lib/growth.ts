// How reading, tables and drawings grow with ten times the input.
import type { Page } from "playwright-core";
import type {} from "../../www/main.ts";
import { seeded } from "./models.ts";

const lines = (count: number, line: (index: number) => string): string => Array.from({ length: count }, (_, index) => line(index)).join("\n");

/** Ten nonzeros a row, and an optimum that presolve finds, so that the time is not the solver's. */
function sparse(rows: number): string {
  const draw = seeded(1);
  const sum = (row: number): string => Array.from({ length: 10 }, (_, entry) => `${draw(1, 9)} x${(row + 37 * entry) % rows}`).join(" + ");
  return `min ${lines(rows, (column) => `+ x${column}`)}\n${lines(rows, (row) => `r${row}: ${sum(row)} <= ${draw(10, 99)}`)}`;
}

const polygon = (sides: number): string =>
  `max x + 2 y\nfree x, y\n${lines(sides, (side) => `r${side}: ${Math.cos((2 * Math.PI * side) / sides).toFixed(5)} x + ${Math.sin((2 * Math.PI * side) / sides).toFixed(5)} y <= 9`)}`;

const scatter = (rows: number, draw = seeded(1)): string => `size,rent\n${lines(rows, (row) => `${row % 97},${(row % 97) + draw(0, 30)}`)}`;

/** Each with its usual size, its text, the tab to open, and what shows that it is drawn. */
const WORK: [string, number, (size: number) => string, string, string][] = [
  ["Rows of a model, to its tables", 1000, sparse, "Solution", ".scroller"],
  ["Rows of a model, to its MPS", 1000, sparse, "Export", ".preview"],
  ["Sides of a polygon, to its picture", 20, polygon, "Picture", ".optimum"],
  ["Rows of data, to their histogram", 10_000, scatter, "Distribution", ".bin"],
];

export async function growth(page: Page): Promise<void> {
  for (const [title, usual, make, tab, ready] of WORK) {
    const medians: number[] = [];
    for (const size of [usual, 10 * usual]) {
      const times: number[] = [];
      for (let run = 0; run < 5; run++) {
        const drop = (text: string): Promise<number> =>
          page.evaluate((contents) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([contents], "model.txt"));
            document.querySelector(".cm-content")!.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
            return performance.now();
          }, text);
        await drop("max x; x <= 77");
        await page.getByRole("status").filter({ hasText: "is 77" }).waitFor();
        const start = await drop(make(size));
        const end = await page.evaluate(async ([name, selector]) => {
          const isNew = (): boolean => !document.querySelector("[role=status]")?.textContent?.includes("is 77");
          while (!(isNew() && document.querySelector(selector!))) {
            const wanted = [...document.querySelectorAll<HTMLElement>("[role=tab][aria-selected=false]")].find((button) => button.textContent === name);
            if (isNew()) wanted?.click();
            await new Promise(requestAnimationFrame);
          }
          return performance.now();
        }, [tab, ready]);
        times.push(end - start);
      }
      medians.push(times.toSorted((a, b) => a - b)[2]!);
    }
    const [small, large] = medians as [number, number];
    console.log(`${title}: ${usual} in ${small.toFixed(0)} ms, ${10 * usual} in ${large.toFixed(0)} ms; ${(large / small).toFixed(1)} times`);
  }
}
