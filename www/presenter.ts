// A clicker's keys in presenter mode. They press the view's stepper, or change the view if it has none.

const WAYS: Record<string, "back" | "on"> = { ArrowLeft: "back", PageUp: "back", ArrowRight: "on", PageDown: "on", " ": "on" };

function press(way: "back" | "on"): void {
  const tab = document.querySelector('.tabs.tab [aria-selected="true"]');
  const neighbour = way === "on" ? tab?.nextElementSibling : tab?.previousElementSibling;
  (document.querySelector<HTMLElement>(`.view [data-step="${way}"]`) ?? (neighbour as HTMLElement | null))?.click();
}

export function followClicker(): void {
  addEventListener("keydown", (event) => {
    if (!document.querySelector("main.present") || event.defaultPrevented || event.altKey || event.metaKey) return;
    if (event.key === "Escape") return document.querySelector<HTMLElement>("[data-leave]")?.click();
    const owners = event.key === " " ? "input, select, button, summary, .cm-editor" : "input:not([type=checkbox]), select, .cm-editor";
    const way = WAYS[event.key];
    if (!way || (!event.key.startsWith("Page") && event.target instanceof Element && event.target.closest(owners))) return;
    event.preventDefault();
    press(way);
  });
}
