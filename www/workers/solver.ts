// The solver worker: hands each order to the engine.
import * as full from "leeway-full";
import * as starter from "leeway-starter";
import type { Build, Loss, Order, Reply } from "../protocol.ts";
import { Pool } from "./pool.ts";

const memories = new Map<Build, WebAssembly.Memory>();
const reply = (message: Reply): void => postMessage(message);
const send = (bytes: Uint8Array): void => reply({ kind: "message", bytes });
const memory = (): number => [...memories.values()].reduce((sum, { buffer }) => sum + buffer.byteLength, 0);
let pool: Pool | undefined;

/** Holds a lock for as long as this worker lives. Locks need https or localhost; elsewhere the time limit stands in. */
async function showLife(): Promise<void> {
  if (!navigator.locks) return;
  const lock = `leeway.${crypto.randomUUID()}`;
  const isHeld = await new Promise((settle) => navigator.locks.request(lock, () => new Promise(() => settle(true))).catch(() => settle(false)));
  if (isHeld) reply({ kind: "alive", lock });
}

async function hostAgents(port: MessagePort): Promise<undefined> {
  await showLife();
  const agents = new full.Agents();
  port.addEventListener("message", ({ data }: MessageEvent<Uint8Array>) => port.postMessage(agents.handle(data)));
  port.start();
}

/** A failed allocation traps like any other fault. The worker is ended anyway, so it may try to grow. */
function crash(thrown: unknown): Reply {
  try {
    memories.forEach((own) => own.grow(own.buffer.byteLength / 65536));
  } catch {
    return { kind: "crashed", reason: "it ran out of memory" };
  }
  return { kind: "crashed", reason: String(thrown) };
}

async function carryOut({ task, build, module }: Order): Promise<Reply | undefined> {
  if (module) memories.set(build, (await (build === "starter" ? starter : full).default({ module_or_path: module })).memory);
  if (build === "starter") return task.kind === "serve" && starter.serve(task.request, send) ? { kind: "finished", memory: memory() } : { kind: "needs-full" };
  if (task.kind === "agents") return hostAgents(task.port);
  pool = new Pool();
  try {
    if (task.kind === "run") return { kind: "finished", json: await full.run(task.analysis, task.name, task.bytes, task.options, task.files, pool), memory: memory() };
    await full.serve(task.request, send, pool);
    return { kind: "finished", memory: memory() };
  } finally {
    pool.close();
  }
}

addEventListener("message", ({ data }: MessageEvent<Order | Loss>) => {
  if ("loss" in data) return pool?.lose(data.loss);
  // The engine throws bad input as a string. Anything else is a trap, after which its memory cannot be trusted.
  carryOut(data).then(
    (answer) => answer && reply(answer),
    (thrown: unknown) => reply(typeof thrown === "string" ? { kind: "refused", reason: thrown } : crash(thrown)),
  );
});

// A trap in the engine's asynchronous part surfaces only here.
addEventListener("unhandledrejection", ({ reason }) => reply(crash(reason)));
addEventListener("error", (event) => {
  event.preventDefault();
  reply(crash(event.error));
});
