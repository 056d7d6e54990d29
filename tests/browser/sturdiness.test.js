import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { launch } from "../../scripts/lib/browser.ts";
import { serve } from "../../scripts/lib/serve.ts";
import { example, fragment, open, press, replaceText, says, scenario, shows, site, textOf } from "./support.js";

scenario("a link and a saved document of each kind from version 1 still open whole", async (page) => {
  for (const { link, saved, says: words, tab } of JSON.parse(readFileSync("tests/frozen/kinds-v1.json", "utf8"))) {
    const isWhole = async () => {
      await says(page, words);
      await shows(page, "[role=tab][aria-selected=true]", tab);
      assert.equal(await textOf(page), saved.document.text);
    };
    await page.goto("about:blank");
    await page.goto(site.url + link);
    await isWhole();
    await page.evaluate((entry) => [localStorage.clear(), sessionStorage.clear(), localStorage.setItem("leeway.v1.model.frozen", JSON.stringify(entry))], saved);
    await page.goto("about:blank");
    await open(page, "max x; x <= 1");
    await press(page, "Open");
    await page.locator("dialog").getByRole("button", { name: saved.document.view?.file ?? saved.document.text.split("\n")[0] }).first().click();
    await isWhole();
  }
});

scenario("the page works with storage switched off", async (page) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(window, name, { get });
    Object.defineProperty(navigator, "serviceWorker", { get });
  });
  await open(page);
  await replaceText(page, example("trucks"));
  await says(page, "is 42");
  await shows(page, ".notice", "not autosaved");
  await page.waitForTimeout(2000);
  await press(page, "Open");
  await shows(page, ".card", "A file");
});

scenario("of a thousand quick edits the last wins, and memory stays flat", async (page, context) => {
  await page.addInitScript(() => {
    const { instantiate } = WebAssembly;
    window.memories = [];
    WebAssembly.instantiate = (...given) => instantiate(...given).then((made) => (window.memories.push((made.instance ?? made).exports.memory), made));
  });
  await open(page, "max x + y\nx + 2 y <= 9\nx <= ", { tab: "solution" });
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+End");
  const devtools = await context.newCDPSession(page);
  const edited = async (count, last) => {
    for (let edit = 0; edit < count; edit++) await page.keyboard.press(edit % 2 ? "Backspace" : String(1 + (edit % 7)));
    await page.keyboard.press(String(last));
    await says(page, `is ${4.5 + last / 2},`);
    await page.keyboard.press("Backspace");
    await devtools.send("HeapProfiler.collectGarbage");
    return (await devtools.send("Runtime.getHeapUsage")).usedSize + (await page.evaluate(() => window.memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0)));
  };
  const [before, after] = [await edited(200, 8), await edited(1000, 9)];
  assert.ok(after - before < 2e6 && page.workers().length <= 3, `${before} to ${after}`);
});

/** Holds back the whole page's download until the returned function is called. */
async function holdWholePage(page, context) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route("**/app-*.wasm", (route) => released.then(() => route.continue()));
  return async () => {
    release();
    await page.locator(".later").waitFor({ state: "detached" });
  };
}

for (const [role, name] of [["slider", "hours"], ["button", "Undo"], ["tab", "Diagnosis"]]) {
  scenario(`a ${role} has the focus again after the whole page takes over`, async (page, context) => {
    const takeOver = await holdWholePage(page, context);
    await open(page);
    await page.getByRole("tab", { name: "Diagnosis" }).click();
    await page.locator(".later").waitFor();
    const control = page.getByRole(role, { name, exact: true });
    await control.focus();
    await takeOver();
    await control.and(page.locator(":focus")).waitFor();
  }, { serviceWorkers: "block" });
}

scenario("the editor can take a key at every moment of the whole page taking over", async (page, context) => {
  const takeOver = await holdWholePage(page, context);
  await open(page, "max x + y\nx + 2 y <= 9\nx <= ", { tab: "solution" });
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.press("8");
  await page.locator(".later").waitFor();
  await page.evaluate(() => {
    window.lapses = 0;
    new MutationObserver(() => (window.lapses += !document.activeElement.matches(".cm-content"))).observe(document, { childList: true, subtree: true });
  });
  await takeOver();
  await says(page, "is 8.5,");
  assert.equal(await page.evaluate(() => window.lapses), 0);
  await page.keyboard.type(".5");
  await says(page, "is 8.75,");
}, { serviceWorkers: "block" });

scenario("the security policy stops a script and a request that were slipped in", async (page) => {
  await open(page);
  const blocked = await page.evaluate(async () => {
    const seen = [];
    addEventListener("securitypolicyviolation", (event) => seen.push(event.effectiveDirective));
    document.body.append(Object.assign(document.createElement("script"), { textContent: "document.title = 'ran'" }));
    await fetch("data:,x").catch(() => {});
    await new Promise((later) => setTimeout(later, 200));
    return seen;
  });
  assert.deepEqual(blocked, ["script-src-elem", "connect-src"]);
}, { breaksPolicy: true });

test("a solver that runs out of memory says so, and the next model is solved", async () => {
  const browser = await launch(["--js-flags=--wasm-max-mem-pages=500"]);
  try {
    const page = await browser.newPage();
    await page.goto(site.url + fragment("max sum{i in 1..400000} x[i]"));
    await shows(page, "[role=alert]", "out of memory");
    await replaceText(page, "max x; x <= 8");
    await says(page, "is 8");
  } finally {
    await browser.close();
  }
});

scenario("the packed site works when it is unpacked elsewhere", async (page) => {
  const folder = mkdtempSync(join(tmpdir(), "leeway-"));
  execFileSync("tar", ["-xzf", execFileSync("scripts/pack", ["--built", folder], { encoding: "utf8" }).trim(), "-C", folder]);
  const server = await serve(join(folder, readdirSync(folder).find((name) => !name.endsWith(".gz"))), "/a/b/");
  try {
    await page.goto(server.url + fragment(example("trucks")));
    await says(page, "is 42");
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
});
