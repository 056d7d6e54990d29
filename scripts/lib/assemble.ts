// Puts the site together from the staged WebAssembly modules and www/.
// Every file that the page loads has its content's hash in its name, so two versions can never mix.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";

const [stage = "", site = ""] = process.argv.slice(2);
const MODULES = ["light", "app", "starter", "full"];
const files = new Map<string, Uint8Array | string>();

function digest(...contents: (Uint8Array | string)[]): string {
  return contents.reduce((hash, content) => hash.update(content), createHash("sha256")).digest("hex").slice(0, 12);
}

function publish(stem: string, extension: string, content: Uint8Array): string {
  const name = `${stem}-${digest(content)}.${extension}`;
  files.set(name, content);
  return name;
}

function bundle(entry: string, constants: Record<string, unknown> = {}): Uint8Array {
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    format: "iife",
    target: ["es2022", "safari16.4"],
    alias: Object.fromEntries(MODULES.map((name) => [`leeway-${name}`, resolve(stage, `${name}.js`)])),
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
  });
  return outputFiles[0]!.contents;
}

const [light, app, starter, full] = MODULES.map((name) => publish(name, "wasm", readFileSync(join(stage, `${name}_bg.wasm`))));
const worker = publish("worker", "js", bundle("www/workers/solver.ts"));
const names: Record<string, string | undefined> = {
  light,
  starter,
  script: publish("page", "js", bundle("www/main.ts", { ASSETS: { light, app, starter, full, worker } })),
  style: publish("style", "css", bundle("www/styles/main.css")),
};
files.set("index.html", readFileSync("index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, key: string) => names[key] ?? ""));
files.set("manifest.webmanifest", readFileSync("www/manifest.webmanifest"));
for (const icon of readdirSync("www/icons")) files.set(icon, readFileSync(join("www/icons", icon)));
files.set("offline.js", bundle("www/workers/offline.ts", { FILES: [...files.keys()], VERSION: digest(...files.values()) }));

rmSync(site, { recursive: true, force: true });
mkdirSync(site, { recursive: true });
for (const [name, content] of files) writeFileSync(join(site, name), content);
