import { execSync } from "node:child_process";
import { type Browser, chromium } from "playwright-core";

/** Headless Chromium, from CHROMIUM or PATH. */
export function launch(): Promise<Browser> {
  const executablePath = process.env["CHROMIUM"] ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
}
