// The coordinator's lines to the workers in which a decomposition's agents run. The page starts those (`../crew.ts`).
import type { Reply } from "../protocol.ts";

/** How long after its time limit a worker that has not answered counts as lost. */
const GRACE_MS = 5000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Pool {
  readonly cores = navigator.hardwareConcurrency || 1;
  private readonly ports: MessagePort[] = [];
  private awaited: ((bytes: Uint8Array) => void)[] = [];
  private giveUp: (reason: string) => void = () => {};
  private loss: string | undefined;
  private timer: number | undefined;

  deliver(parcels: Uint8Array[], seconds: number): Promise<Uint8Array[]> {
    this.timer ??= setTimeout(() => this.lose("a worker did not answer in time"), Math.min(1000 * seconds + GRACE_MS, LONGEST_TIMER_MS));
    return new Promise((resolve, reject) => {
      if (this.loss) return reject(this.loss);
      this.giveUp = reject;
      const answer = (parcel: Uint8Array, index: number): Promise<Uint8Array> => {
        (this.ports[index] ??= this.connect(index)).postMessage(parcel);
        return new Promise((arrive) => (this.awaited[index] = arrive));
      };
      Promise.all(parcels.map(answer)).then(resolve, reject);
    });
  }

  lose(reason: string): void {
    this.giveUp((this.loss ??= reason));
  }

  close(): void {
    clearTimeout(this.timer);
    this.ports.forEach((port) => port.close());
  }

  /** Parcels wait in the channel until the new worker listens. */
  private connect(index: number): MessagePort {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", ({ data }: MessageEvent<Uint8Array>) => this.awaited[index]?.(data));
    port1.start();
    postMessage({ kind: "needs-worker", port: port2 } satisfies Reply, [port2]);
    return port1;
  }
}
