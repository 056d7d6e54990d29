// Requests from the page, of which only the latest matters.
import { Solver } from "./solver.ts";

/** A run younger than this is left to finish, since that is usually quicker than starting a new worker. */
const PATIENCE_MS = 80;

export class Lane {
  private readonly solver = new Solver();
  private waiting: (() => void) | undefined;
  private startedAt = 0;
  private timer: number | undefined;

  constructor(
    private readonly onMessage: (revision: number, bytes: Uint8Array) => void,
    private readonly onCrash: (revision: number, reason: string) => void,
  ) {}

  request(revision: number, request: Uint8Array): void {
    this.waiting = () =>
      this.solver.start(
        { kind: "serve", request },
        (bytes) => this.onMessage(revision, bytes),
        (ending) => {
          if (ending.kind !== "finished") this.onCrash(revision, ending.reason);
          this.advance();
        },
      );
    if (!this.solver.busy) return this.advance();
    this.timer ??= window.setTimeout(() => this.advance(), this.startedAt + PATIENCE_MS - performance.now());
  }

  stop(): void {
    this.waiting = undefined;
    this.solver.close();
  }

  private advance(): void {
    const { waiting } = this;
    clearTimeout(this.timer);
    this.timer = this.waiting = undefined;
    if (!waiting) return;
    this.startedAt = performance.now();
    waiting();
  }
}
