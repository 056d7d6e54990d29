// The messages between the page and a solver worker.

/** The engine comes in two builds. The starter is small and only solves; it serves until the full one has arrived. */
export type Build = "starter" | "full";

export type Task =
  | { kind: "serve"; request: Uint8Array }
  | { kind: "agents"; port: MessagePort }
  | { kind: "run"; analysis: string; name: string; bytes: Uint8Array; options: string[]; files: string[] };

export interface Order {
  task: Task;
  build: Build;
  /** Sent only with a worker's first order for that build. */
  module?: WebAssembly.Module;
}

/** Tells a coordinator that one of its agents' workers is gone. */
export interface Loss {
  loss: string;
}

export type Ending =
  | { kind: "finished"; json?: string; memory: number }
  | { kind: "refused"; reason: string }
  | { kind: "crashed"; reason: string };

export type Reply =
  | Ending
  | { kind: "message"; bytes: Uint8Array }
  | { kind: "needs-full" }
  | { kind: "needs-worker"; port: MessagePort }
  | { kind: "alive"; lock: string };
