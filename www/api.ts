// `window.leeway`: the engine for scripts. It has a worker of its own, so typing in the page never cancels a call.
import type { Task } from "./protocol.ts";
import { Solver } from "./solver.ts";

export interface Request {
  analysis: string;
  name?: string;
  bytes?: Uint8Array | ArrayBuffer;
  text?: string;
  options?: Record<string, string | number | boolean | undefined | null>;
  /** The texts of the tables that the model reads, by name. */
  files?: Record<string, string>;
}

export interface Api {
  run(request: Request): Promise<unknown>;
}

const solver = new Solver();
let queue: Promise<unknown> = Promise.resolve();

function contents({ analysis, bytes, text }: Request): Uint8Array {
  if (["grid", "synthetic", "design", "coast"].includes(analysis)) return new Uint8Array();
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice();
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes).slice();
  if (typeof text === "string") return new TextEncoder().encode(text);
  throw new Error("the request has no model; give it as `text` or as `bytes`");
}

function carryOut(task: Task): Promise<unknown> {
  const start = performance.now();
  return new Promise((resolve, reject) =>
    solver.start(task, () => {}, (ending) => {
      if (ending.kind === "refused") return reject(new Error(ending.reason));
      if (ending.kind === "crashed") return reject(new Error(`the solver stopped unexpectedly: ${ending.reason}`));
      // For the browser's profiler and scripts/bench. Only the last is kept.
      performance.clearMeasures("leeway.run");
      performance.measure("leeway.run", { start, detail: { memory: ending.memory } });
      resolve(JSON.parse(ending.json ?? "null"));
    }),
  );
}

async function run(request: Request): Promise<unknown> {
  const given = Object.entries({ ...(request?.analysis === "link" && { base: location.href }), ...request?.options });
  const options = given.flatMap(([name, value]) => (value === undefined || value === null ? [] : [name, String(value)]));
  const files = Object.entries(request?.files ?? {}).flatMap((file) => file.map(String));
  const task: Task = { kind: "run", analysis: String(request?.analysis), name: String(request?.name ?? ""), bytes: contents(request ?? {}), options, files };
  const result = queue.then(() => carryOut(task));
  queue = result.catch(() => {});
  return result;
}

export const api: Api = { run };
