// The page comes in two builds. The light one draws the first picture; the whole one takes over when more is needed.
import startWhole from "leeway-app";
import startLight from "leeway-light";
import { Editor } from "./editor.ts";
import { compile } from "./solver.ts";

declare const ASSETS: { light: string };

/** Renders a page, and returns the function that ends it. */
type Start = () => () => void;

let endCurrent: (() => void) | undefined;
let successor: Start | undefined;
let state: string | undefined;
let whole: Promise<unknown> | undefined;

const startWholeOnce = (): Promise<unknown> => (whole ??= compile("app").then((module) => startWhole({ module_or_path: module })));

/** Where the whole page is already kept for offline use, the light one would gain nothing. */
export const startPage = (): Promise<unknown> => (isKeptOffline() ? startWholeOnce() : startLight({ module_or_path: ASSETS.light }));

export const prefetchWhole = (): void => void compile("app").catch(() => {});

export function loadWhole(onFailure: () => void): void {
  startWholeOnce().catch(() => {
    whole = undefined;
    onFailure();
  });
}

/** Each build calls this as it starts. The second waits until the first has ended and called `handOver`. */
export function takeTurn(start: Start): void {
  if (!endCurrent) return void (endCurrent = start());
  // A drag or a list of completions would be lost with the page.
  if (document.querySelector("body:active, .cm-tooltip-autocomplete")) return void setTimeout(() => takeTurn(start), 100);
  if (document.activeElement?.role === "tab") whenShown('[role="tab"][aria-selected="true"]', (tab) => document.activeElement === document.body && tab.focus({ preventScroll: true }));
  const dialog = document.querySelector("dialog[open]")?.getAttribute("aria-label");
  if (dialog) whenShown(`[data-opens="${dialog}"]`, (button) => [button.focus(), button.click()]);
  successor = start;
  Editor.shelter();
  endCurrent();
}

/** Acts on the next page's element, not on the one that is there now. */
function whenShown(selector: string, act: (element: HTMLElement) => unknown): void {
  const outgoing = document.querySelector(selector);
  const observer = new MutationObserver(() => {
    const element = document.querySelector<HTMLElement>(selector);
    if (!element || element === outgoing) return;
    observer.disconnect();
    act(element);
  });
  observer.observe(document.body, { childList: true, subtree: true });
}

export function handOver(json: string): void {
  state = json;
  queueMicrotask(() => (endCurrent = successor?.()));
}

export const handedOver = (): string | undefined => state;

function isKeptOffline(): boolean {
  try {
    return Boolean(navigator.serviceWorker?.controller);
  } catch {
    // A browser with storage switched off may refuse to say.
    return false;
  }
}
