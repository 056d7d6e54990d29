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
  const dialog = document.querySelector("dialog[open]")?.getAttribute("aria-label");
  const control = dialog ? document.querySelector(`[data-opens="${dialog}"]`) : document.querySelector(":focus:not(.cm-content)");
  if (control) {
    whenReplaced(control, (twin) => {
      if (document.activeElement === document.body) twin.focus({ preventScroll: true });
      if (dialog) twin.click();
    });
  }
  successor = start;
  Editor.shelter();
  endCurrent();
}

const nameOf = (control: Element): string | null => control.getAttribute("aria-label") ?? (control.closest("label") ?? control).textContent;

/** Acts on the next page's control of the same kind and name, which may come only with its first answer. */
function whenReplaced(control: Element, act: (twin: HTMLElement) => void): void {
  const name = nameOf(control);
  const namesakes = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(control.localName)].filter((other) => nameOf(other) === name);
  const place = namesakes().findIndex((other) => other === control);
  const observer = new MutationObserver(() => {
    const twin = control.isConnected ? undefined : namesakes()[place];
    if (!twin) return;
    observer.disconnect();
    act(twin);
  });
  observer.observe(document.body, { childList: true, subtree: true });
  // It may never come, if the text has changed meanwhile.
  setTimeout(() => observer.disconnect(), 30_000);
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
