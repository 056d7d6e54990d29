// The modules that wasm-bindgen writes during the build.

declare module "leeway-app" {
  export default function start(options: { module_or_path: string | WebAssembly.Module }): Promise<unknown>;
}

declare module "leeway-light" {
  export { default } from "leeway-app";
}

declare module "leeway-starter" {
  export default function start(options: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
  export function serve(request: Uint8Array, send: (message: Uint8Array) => void): boolean;
}

declare module "leeway-full" {
  export { default } from "leeway-starter";
  interface Workers {
    cores: number;
    deliver(parcels: Uint8Array[], seconds: number): Promise<Uint8Array[]>;
  }
  export function serve(request: Uint8Array, send: (message: Uint8Array) => void, pool: Workers): Promise<boolean>;
  export function run(analysis: string, name: string, bytes: Uint8Array, options: string[], files: string[], pool: Workers): Promise<string>;
  export class Agents {
    handle(parcel: Uint8Array): Uint8Array;
  }
}
