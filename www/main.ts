// Starts the page. The Rust side reaches what is here through `src/bin/app/bridge.rs`.

import { type Api, api } from "./api.ts";
import { Editor } from "./editor.ts";
import { offerFigures } from "./figures.ts";
import { copy, download, watchFiles } from "./files.ts";
import { handOver, handedOver, loadWhole, prefetchWhole, startPage, takeTurn } from "./handover.ts";
import { linkRows } from "./highlight.ts";
import { Lane } from "./lane.ts";
import { followClicker } from "./presenter.ts";
import { compile } from "./solver.ts";
import { workOffline } from "./updates.ts";


declare global {
  interface Window {
    leeway: Api;
  }
}

/** Reports an element's width, height and font size now and on each change, until the returned function is called. */
function watchSize(element: Element, onSize: (width: number, height: number, fontSize: number) => void): () => void {
  const observer = new ResizeObserver(() => onSize(element.clientWidth, element.clientHeight, parseFloat(getComputedStyle(element).fontSize)));
  observer.observe(element);
  return () => observer.disconnect();
}

/** Fetches the full engine and runs it once. Browsers compile a function at its first call, and share the code among workers. */
function warmUp(): void {
  // Its set takes in the cone solver, the search of vertices and their exact proof.
  const model = "max 3 x + 5 y; a: x + 2 y = 4.5; b: x <= 3; c: x - y <= 2; uncertain";
  const text = `${model}; norm1(delta(rhs(a)), delta(rhs(b))) <= 1; norm2(delta(cost(x)), delta(cost(y))) <= 1`;
  api.run({ analysis: "robust", text }).catch(() => {});
  prefetchWhole();
}

window.leeway = api;
Object.assign(window, { leewayBridge: { Editor, Lane, copy, download, handOver, handedOver, loadWhole, takeTurn, watchFiles, watchSize, workOffline } });
linkRows();
offerFigures();
followClicker();
compile("starter").catch(() => {});

const loading = document.getElementById("loading")!;
startPage().then(
  () => {
    loading.remove();
    // Late enough to leave the network to the first picture.
    compile("starter").then(() => setTimeout(warmUp, 1500), () => {});
  },
  (error: unknown) => (loading.textContent = `Leeway could not start (${String(error)}). Check the connection and reload; it needs a browser from 2024 or later.`),
);
