import { launch } from "./browser.ts";
import { serve } from "./serve.ts";

const site = await serve("dist");
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1280, height: 680 } });
await page.goto(site.url);
await page.locator(".optimum").waitFor();
await page.screenshot({ path: "docs/screenshot.png" });
await browser.close();
site.close();
