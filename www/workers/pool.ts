// The workers in which a decomposition's agents run. Each is this same script, given only its own blocks.
import type { Order, Reply } from "../protocol.ts";

/** How long after its time limit a worker that has not answered counts as lost. */
const GRACE_MS = 5000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Pool {
  readonly cores = navigator.hardwareConcurrency || 1;
  private readonly workers: Worker[] = [];
  private readonly closing = new AbortController();
  private awaited: ((bytes: Uint8Array) => void)[] = [];
  private giveUp: (reason: string) => void = () => {};
  private loss: string | undefined;
  private timer: number | undefined;

  constructor(private readonly module: WebAssembly.Module) {}

  deliver(parcels: Uint8Array[], seconds: number): Promise<Uint8Array[]> {
    this.timer ??= setTimeout(() => this.lose("a worker did not answer in time"), Math.min(1000 * seconds + GRACE_MS, LONGEST_TIMER_MS));
    return new Promise((resolve, reject) => {
      if (this.loss) return reject(this.loss);
      this.giveUp = reject;
      const answer = (parcel: Uint8Array, index: number): Promise<Uint8Array> => {
        const order: Order = { task: { kind: "agents", parcel }, build: "full" };
        if (this.workers[index]) this.workers[index].postMessage(parcel);
        else this.spawn(index, { ...order, module: this.module });
        return new Promise((arrive) => (this.awaited[index] = arrive));
      };
      try {
        Promise.all(parcels.map(answer)).then(resolve, reject);
      } catch (error) {
        reject(`a worker could not start (${String(error)})`);
      }
    });
  }

  close(): void {
    clearTimeout(this.timer);
    this.closing.abort();
    this.workers.forEach((worker) => worker.terminate());
  }

  private lose(reason: string): void {
    this.giveUp((this.loss ??= reason));
  }

  private spawn(index: number, order: Order): void {
    const worker = (this.workers[index] = new Worker(location.href));
    const lose = (how: string): void => this.lose(`worker ${index + 1} stopped (${how})`);
    worker.addEventListener("error", (event) => {
      // Or it would reach the page as this worker's own.
      event.preventDefault();
      lose(event.message ?? "it could not be loaded");
    });
    worker.addEventListener("message", ({ data }: MessageEvent<Uint8Array | Reply>) => {
      if (data instanceof Uint8Array) this.awaited[index]?.(data);
      else if (data.kind === "crashed") lose(data.reason);
      // A worker that the browser ends says nothing, but its lock comes free.
      else if (data.kind === "alive") navigator.locks.request(data.lock, { signal: this.closing.signal }, () => lose("it was ended")).catch(() => {});
    });
    worker.postMessage(order);
  }
}
