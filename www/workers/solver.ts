// The solver worker: hands each order to the engine.
import * as full from "leeway-full";
import * as starter from "leeway-starter";
import type { Build, Order, Reply } from "../protocol.ts";

const memories = new Map<Build, WebAssembly.Memory>();
const reply = (message: Reply): void => postMessage(message);

async function carryOut({ task, build, module }: Order): Promise<Reply> {
  const engine = build === "starter" ? starter : full;
  if (module) memories.set(build, (await engine.default({ module_or_path: module })).memory);
  const memory = (): number => [...memories.values()].reduce((sum, { buffer }) => sum + buffer.byteLength, 0);
  if (task.kind === "serve") {
    const finished = engine.serve(task.request, (bytes) => reply({ kind: "message", bytes }));
    return finished ? { kind: "finished", memory: memory() } : { kind: "needs-full" };
  }
  if (build !== "full") return { kind: "needs-full" };
  return { kind: "finished", json: full.run(task.analysis, task.name, task.bytes, task.options, task.files), memory: memory() };
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  // The engine throws bad input as a string. Anything else is a trap, after which its memory cannot be trusted.
  carryOut(data).then(reply, (thrown: unknown) =>
    reply(typeof thrown === "string" ? { kind: "refused", reason: thrown } : { kind: "crashed", reason: String(thrown) }),
  );
});
