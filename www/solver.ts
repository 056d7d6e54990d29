// One solver worker, seen from the page. A running worker can be stopped only by ending it.
import { Crew } from "./crew.ts";
import type { Build, Ending, Loss, Order, Reply, Task } from "./protocol.ts";

declare const ASSETS: Record<Build | "app" | "worker", string>;

const compiled = new Map<Build | "app", Promise<WebAssembly.Module>>();

let hasFull = false;

/** The starter is built for size, so anything but a small model is worth waiting for the full build. */
const isSmall = (task: Task): boolean => task.kind === "serve" && task.request.length < 10_000;

/** Compiled once in the page, so that a new worker starts in milliseconds. */
export function compile(build: Build | "app"): Promise<WebAssembly.Module> {
  const known = compiled.get(build);
  if (known) return known;
  // Not streamed, since some static hosts serve .wasm with the wrong type.
  const module = fetch(ASSETS[build]).then(async (response) => WebAssembly.compile(await response.arrayBuffer()));
  module.then(() => (hasFull ||= build === "full"), () => compiled.delete(build));
  compiled.set(build, module);
  return module;
}

interface Job {
  task: Task;
  build: Build;
  crew?: Crew;
  onMessage(bytes: Uint8Array): void;
  onEnd(ending: Ending): void;
}

export class Solver {
  private worker: Worker | undefined;
  private loaded = new Set<Build>();
  private job: Job | undefined;

  get busy(): boolean {
    return this.job !== undefined;
  }

  /** Replaces any running task, whose callbacks are then never called again. */
  start(task: Task, onMessage: Job["onMessage"], onEnd: Job["onEnd"]): void {
    this.stop();
    this.job = { task, build: hasFull || !isSmall(task) ? "full" : "starter", onMessage, onEnd };
    this.send(this.job);
  }

  stop(): void {
    if (this.job) this.close();
  }

  /** Ends the worker. The next task starts another. */
  close(): void {
    this.endJob();
    this.worker?.terminate();
    this.worker = undefined;
    this.loaded.clear();
  }

  private endJob(): void {
    this.job?.crew?.close();
    this.job = undefined;
  }

  private spawn(): Worker {
    const worker = new Worker(ASSETS.worker);
    const receive = (reply: Reply): void => void (this.worker === worker && this.receive(reply));
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => receive(data));
    worker.addEventListener("error", (event) => receive({ kind: "crashed", reason: event.message ?? "it could not be loaded" }));
    return (this.worker = worker);
  }

  private send(job: Job): void {
    const { task, build } = job;
    const worker = this.worker ?? this.spawn();
    const post = (order: Order): void => worker.postMessage(order);
    if (this.loaded.has(build)) return post({ task, build });
    compile(build).then(
      (module) => {
        if (this.job !== job) return;
        this.loaded.add(build);
        post({ task, build, module });
      },
      () => this.job === job && this.receive({ kind: "crashed", reason: "it could not be downloaded" }),
    );
  }

  private recruit(job: Job, port: MessagePort): void {
    const crew = (job.crew ??= new Crew(ASSETS.worker, (loss) => this.worker?.postMessage({ loss } satisfies Loss)));
    void compile("full").then((module) => crew.add(port, module));
  }

  private receive(reply: Reply): void {
    const { job } = this;
    if (reply.kind === "crashed") this.close();
    if (!job || reply.kind === "alive") return;
    if (reply.kind === "message") return job.onMessage(reply.bytes);
    if (reply.kind === "needs-full") return this.send(Object.assign(job, { build: "full" }));
    if (reply.kind === "needs-worker") return this.recruit(job, reply.port);
    this.endJob();
    job.onEnd(reply);
  }
}
