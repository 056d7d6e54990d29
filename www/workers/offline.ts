// The service worker: keeps one whole version of the site for use offline.
declare const self: ServiceWorkerGlobalScope;
declare const FILES: string[];
declare const VERSION: string;

const { scope } = self.registration;
const PREFIX = `leeway ${scope} `;
const CACHE = PREFIX + VERSION;
const PAGE = `${scope}index.html`;

async function store(): Promise<void> {
  // Names with a hash never change their content; the others must not come from the browser's own cache.
  const requests = FILES.map((file) => new Request(scope + file, { cache: /-[0-9a-f]{12}\./.test(file) ? "default" : "reload" }));
  await (await caches.open(CACHE)).addAll(requests);
  // An older version that kept a redirect cannot open the page from which this one would be asked to take over.
  await Promise.all((await versions()).map(forgetRedirect));
}

async function versions(): Promise<string[]> {
  return (await caches.keys()).filter((name) => name.startsWith(PREFIX));
}

/** Some hosts send index.html on to its folder, and a browser refuses a redirected answer to a navigation. */
async function forgetRedirect(version: string): Promise<void> {
  const cache = await caches.open(version);
  const page = await cache.match(PAGE, { ignoreVary: true });
  if (page?.redirected) await cache.put(PAGE, new Response(await page.blob(), page));
}

/** A tab that is still open on an older version may yet ask for that version's solver, so two of them stay. */
async function tidy(): Promise<void> {
  const older = (await versions()).filter((name) => name !== CACHE);
  await Promise.all(older.slice(0, -2).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function answer(request: Request): Promise<Response> {
  const address = request.url.split(/[?#]/)[0];
  const file = address === scope ? PAGE : (address ?? "");
  const options = { ignoreVary: true };
  return (await caches.match(file, { ...options, cacheName: CACHE })) ?? (await caches.match(file, options)) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(store()));
self.addEventListener("activate", (event) => event.waitUntil(tidy()));
self.addEventListener("message", () => void self.skipWaiting());
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(answer(event.request));
});

export type {};
