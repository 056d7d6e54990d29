// Pointing at a constraint anywhere lights it everywhere. Elements take part by having `data-row`.

export function linkRows(): void {
  const style = document.head.appendChild(document.createElement("style"));
  const light = ({ target }: Event): void => {
    const row = target instanceof Element ? target.closest("[data-row]")?.getAttribute("data-row") : undefined;
    const rule = row ? `[data-row="${Number(row)}"] { --lit: 1 }` : "";
    if (style.textContent !== rule) style.textContent = rule;
  };
  addEventListener("pointerover", light);
  addEventListener("focusin", light);
}
