// The modules that wasm-bindgen writes during the build.

declare module "leeway-app" {
  export default function start(options: { module_or_path: string }): Promise<unknown>;
}

declare module "leeway-core" {
  export default function start(options: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
  export function serve(request: Uint8Array, send: (message: Uint8Array) => void): boolean;
  export function run(analysis: string, name: string, bytes: Uint8Array, options: string[]): string | undefined;
}

declare module "leeway-conic" {
  export { default, serve, run } from "leeway-core";
}
