import { spawnSync } from "node:child_process";
import { deflateSync } from "node:zlib";
import { type Browser, chromium } from "playwright-core";

export const onPath = (names: string): string => spawnSync("sh", ["-c", `for name in ${names}; do command -v $name && break; done`], { encoding: "utf8" }).stdout.trim();

export const linkTo = (document: object): string => `#v1.${deflateSync(JSON.stringify(document)).toString("base64url")}Z`;

/** Headless Chromium, from CHROMIUM or PATH. */
export function launch(flags: string[] = []): Promise<Browser> {
  const executablePath = process.env["CHROMIUM"] ?? onPath("chromium");
  return chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking", ...flags] });
}
