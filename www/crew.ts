// The workers in which one decomposition's agents run. The page starts them and not their coordinator, because Firefox
// deadlocks now and then when a worker starts a worker.
import type { Order, Reply } from "./protocol.ts";

export class Crew {
  private readonly workers: Worker[] = [];
  private readonly closing = new AbortController();

  constructor(
    private readonly script: string,
    private readonly onLoss: (reason: string) => void,
  ) {}

  /** Starts a worker that answers the parcels which come through `port`. */
  add(port: MessagePort, module: WebAssembly.Module): void {
    const { signal } = this.closing;
    if (signal.aborted) return;
    const name = `worker ${this.workers.length + 1}`;
    const lose = (how: string): void => void (signal.aborted || this.onLoss(`${name} stopped (${how})`));
    try {
      const worker = new Worker(this.script);
      this.workers.push(worker);
      worker.addEventListener("error", (event) => lose(event.message ?? "it could not be loaded"));
      worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
        if (data.kind === "crashed") lose(data.reason);
        // A worker that the browser ends says nothing, but its lock comes free.
        else if (data.kind === "alive") navigator.locks.request(data.lock, { signal }, () => lose("it was ended")).catch(() => {});
      });
      worker.postMessage({ task: { kind: "agents", port }, build: "full", module } satisfies Order, [port]);
    } catch (error) {
      this.onLoss(`a worker could not start (${String(error)})`);
    }
  }

  close(): void {
    this.closing.abort();
    this.workers.forEach((worker) => worker.terminate());
  }
}
