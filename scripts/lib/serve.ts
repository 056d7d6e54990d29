// A static file server on loopback.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

export interface Site {
  url: string;
  close(): void;
}

/** Serves the files of `folder`, which has no subfolders, under `path`. Port 0 is any free one. With `redirectsIndex` it
 * sends index.html on to `path`, as some hosts do. */
export function serve(folder: string, path = "/", port = 0, redirectsIndex = false): Promise<Site> {
  const server = createServer((request, response) => {
    const wanted = (request.url ?? "").split("?")[0] ?? "";
    if (redirectsIndex && wanted === `${path}index.html`) return void response.writeHead(308, { location: path }).end();
    const name = wanted.startsWith(path) ? wanted.slice(path.length) || "index.html" : "";
    const found = /^\w[\w.-]*$/.test(name) ? readFile(join(folder, name)) : Promise.reject(new Error(name));
    found.then(
      (content) => response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" }).end(content),
      () => response.writeHead(404).end(),
    );
  });
  return new Promise((ready, failed) => {
    server.once("error", failed).listen(port, "127.0.0.1", () => {
      const close = (): void => server.close().closeAllConnections();
      ready({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`, close });
    });
  });
}
