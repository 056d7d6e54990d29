import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { serve } from "../../scripts/lib/serve.ts";
import { choose, example, fragment, open, press, replaceText, says, scenario, shows, site, textOf, withProfile } from "./support.js";

const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

async function shelf(page) {
  await press(page, "Open");
  const titles = await page.locator(".shelf strong").allTextContents();
  await press(page, "Close");
  return titles.toSorted();
}

scenario("a link restores text, options and view in a fresh profile", async (page) => {
  await open(page, example("trucks"));
  await press(page, "Options");
  await page.getByLabel(/^Algorithm/).selectOption("primal");
  await press(page, "Close");
  await choose(page, "Tree");
  await page.getByRole("button", { name: /^46\.1/ }).click();
  await press(page, "Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await withProfile(async (other) => {
    await other.goto(link);
    await shows(other, ".story", "At the root");
    assert.equal(await textOf(other), example("trucks"));
    await press(other, "Options");
    assert.equal(await other.getByLabel(/^Algorithm/).inputValue(), "primal");
  });
});

scenario("a cut-off or oversized link says so and leaves one's work alone", async (page) => {
  await open(page);
  await replaceText(page, "max x; x <= 11");
  await says(page, "is 11");
  await page.goto(site.url + fragment(example("diet")).slice(0, -9));
  await shows(page, ".notice", "damaged or cut off");
  await page.goto("about:blank");
  await page.goto(site.url + fragment(" ".repeat(30_000_000)));
  await shows(page, ".notice", "larger than the 2 MB");
  await says(page, "is 11");
});

scenario("a notice stays when the whole page takes over", async (page) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route(/app-.*wasm/, (route) => held.then(() => route.continue()));
  await page.goto(site.url + fragment(example("diet")).slice(0, -9));
  await shows(page, ".notice", "damaged or cut off");
  await choose(page, "Export");
  release();
  await page.locator(".preview").waitFor();
  assert.match(await page.locator(".notice").textContent(), /damaged or cut off/);
}, { serviceWorkers: "block" });

scenario("a reload loses nothing, and no link, example or second tab overwrites work", async (page, context) => {
  await open(page);
  await replaceText(page, "# Mine\nmax x; x <= 1");
  await page.reload();
  await says(page, "is 1,");

  const second = await context.newPage();
  await open(second);
  await says(second, "is 1,");
  await replaceText(second, "# Second tab\nmax x; x <= 2");
  await says(second, "is 2,");
  await page.reload();
  await says(page, "is 1,");

  await open(page, "# Linked\nmax x; x <= 3");
  await says(page, "is 3,");
  await replaceText(page, "# Linked and changed\nmax x; x <= 4");
  await page.reload();
  await says(page, "is 4,");
  await press(page, "Examples");
  await page.getByRole("button", { name: /^Many optima/ }).click();
  await says(page, "is 24,");
  assert.deepEqual(await shelf(page), ["Linked and changed", "Mine", "Second tab"]);
  await press(page, "Open");
  await page.getByRole("button", { name: /^Mine/ }).click();
  await says(page, "is 1,");
});

scenario("what version 1 autosaved still opens whole", async (page) => {
  const frozen = JSON.parse(readFileSync("tests/frozen/autosave-v1.json", "utf8"));
  await page.addInitScript(({ local, session }) => {
    for (const [key, value] of Object.entries(local)) localStorage.setItem(key, JSON.stringify(value));
    for (const [key, value] of Object.entries(session)) sessionStorage.setItem(key, JSON.stringify(value));
  }, frozen);
  await open(page);
  await shows(page, ".lead", "from 4 at worst to 8 at best");
  assert.deepEqual(await shelf(page), ["Kept on the shelf"]);
});

scenario("storage that is full is reported", async (page) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await open(page);
  await replaceText(page, "max x; x <= 6");
  await says(page, "is 6");
  await shows(page, ".notice", "not autosaved");
});

scenario("files are saved, picked and dropped", async (page) => {
  await open(page);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save")]);
  assert.equal(download.suggestedFilename(), "a-furniture-workshop.lw");
  assert.equal(readFileSync(await download.path(), "utf8"), example("workshop"));

  await press(page, "Open");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByRole("button", { name: /^A file/ }).click()]);
  await chooser.setFiles({ name: "wide.lw", mimeType: "text/plain", buffer: Buffer.from("\uFEFFmax x\r\nx ≤ 21\r\n", "utf16le") });
  await says(page, "is 21");

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["max x; x <= 22"], "dropped.lw"));
    return transfer;
  });
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await says(page, "is 22");
  assert.equal(await textOf(page), "max x; x <= 22");
});

scenario("after one visit everything works with the network off", async (page, context) => {
  const server = await serve("dist", "/offline/");
  await page.goto(server.url);
  await controlled(page);
  server.close();
  await context.setOffline(true);
  await page.reload();
  await says(page, "is 480");
  await replaceText(page, example("interbank"));
  await choose(page, "Robust");
  await shows(page, ".lead", "ranges from");
  const devtools = await context.newCDPSession(page);
  assert.deepEqual((await devtools.send("Page.getAppManifest")).errors, []);
});

scenario("a new version waits until it is asked for, even offline, and the old one stays whole meanwhile", async (page, context) => {
  const folder = mkdtempSync(join(tmpdir(), "leeway-"));
  cpSync("dist", folder, { recursive: true });
  const server = await serve(folder);
  const edit = (file, from, to) => writeFileSync(join(folder, file), readFileSync(join(folder, file), "utf8").replaceAll(from, to));
  try {
    await page.goto(server.url);
    await controlled(page);
    edit("index.html", "<body>", '<body data-version="2">');
    edit("offline.js", /"[0-9a-f]{12}"/g, '"second"');
    await page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
    await shows(page, ".notice", "A new version");
    // Both versions are stored by now, so the switch needs no network.
    server.close();
    await context.setOffline(true);
    await page.reload();
    await replaceText(page, "max x; x <= 31");
    await says(page, "is 31");
    assert.equal(await page.locator("body[data-version]").count(), 0);
    const other = await context.newPage();
    await other.goto(server.url);
    await says(other, "is ");
    await press(page, "Reload");
    await page.locator("body[data-version]").waitFor();
    await says(page, "is 31");
    await replaceText(other, example("trucks"));
    await says(other, "is 42");
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
});

scenario("a host that redirects index.html opens again, and offline", async (page, context) => {
  const server = await serve("dist", "/tidy/", 0, true);
  await page.goto(server.url);
  await controlled(page);
  server.close();
  await context.setOffline(true);
  await page.reload();
  await says(page, "is 480");
});

scenario("a browser whose worker kept that redirect recovers by itself", async (page, context) => {
  const folder = mkdtempSync(join(tmpdir(), "leeway-"));
  cpSync("dist", folder, { recursive: true });
  writeFileSync(join(folder, "offline.js"), `
    const { scope } = self.registration;
    const opened = () => caches.open("leeway " + scope + " broken");
    self.oninstall = (event) => event.waitUntil(opened().then((cache) => cache.add("index.html")));
    self.onactivate = (event) => event.waitUntil(self.clients.claim());
    self.onfetch = (event) => void (event.request.url === scope && event.respondWith(caches.match(scope + "index.html")));`);
  const server = await serve(folder, "/", 0, true);
  try {
    // This tab stays open, so the broken worker stays in charge.
    await page.goto(server.url);
    await controlled(page);
    await assert.rejects((await context.newPage()).goto(server.url), /ERR_FAILED/);

    cpSync("dist/offline.js", join(folder, "offline.js"));
    await page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
    await shows(page, ".notice", "A new version");
    const later = await context.newPage();
    await later.goto(server.url);
    await says(later, "is 480");
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
});

scenario("a link that is followed while the whole page takes over is not lost", async (page) => {
  await open(page);
  await page.evaluate((link) => {
    const follow = () => void (document.getElementById("editor-shelter") && (location.hash = link));
    new MutationObserver(follow).observe(document.documentElement, { childList: true });
  }, fragment("max x; x <= 37"));
  await choose(page, "Solution");
  await says(page, "is 37,");
}, { serviceWorkers: "block" });
