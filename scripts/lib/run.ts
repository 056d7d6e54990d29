import { serve } from "./serve.ts";

// A fixed port comes first, because the browser keeps autosaved models by address.
const site = await serve("dist", "/", Number(process.env["PORT"] ?? 8080)).catch(() => serve("dist"));
console.log(`Leeway is at ${site.url} (Ctrl-C stops it)`);
