// Saves a picture as SVG or PNG. A button takes part by having `data-save`, beside the picture in one parent.
import { download } from "./files.ts";

const SVG = "http://www.w3.org/2000/svg";
/** What a drawing program needs, with the values that it assumes. */
const SHAPE: Record<string, string> = {
  fill: "rgb(0, 0, 0)", "fill-opacity": "1", stroke: "none", "stroke-opacity": "1", "stroke-width": "1px", "stroke-dasharray": "none",
  "stroke-linecap": "butt", "stroke-linejoin": "miter", "shape-rendering": "auto",
};
const TEXT = ["font-size", "font-weight", "font-style", "text-anchor"];

function element(name: string, attributes: Record<string, string | number>): Element {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

/** A mixed colour as plain RGB and an opacity, since older programs read nothing newer. */
function plainColour(colour: string): [string, number] {
  const parts = /^(rgba?\(|color\(srgb)/.test(colour) ? colour.match(/[\d.]+(e-?\d+)?/g)!.map(Number) : undefined;
  if (!parts) return [colour.replace(/url\(".*#(.*)"\)/, "url(#$1)"), 1];
  return [`rgb(${parts.slice(0, 3).map((part) => Math.round(colour.startsWith("color") ? 255 * part : part)).join(", ")})`, parts[3] ?? 1];
}

function paint(copy: Element, kind: "fill" | "stroke", colour: string, opacity = 1): void {
  const [plain, alpha] = plainColour(colour);
  copy.setAttribute(kind, plain);
  if (alpha * opacity !== 1) copy.setAttribute(`${kind}-opacity`, (alpha * opacity).toFixed(3));
}

/** Copies of `source` that need no style sheet. Text with a halo becomes two, as not every program knows `paint-order`. */
function standalone(source: Element): Element[] {
  const style = getComputedStyle(source);
  if (style.display === "none" || source.matches(".grip")) return [];
  const kept = [...source.attributes].filter(({ name }) => !/^(class|style|role|tabindex|aria-|data-)/.test(name));
  const copy = element(source.localName, Object.fromEntries(kept.map(({ name, value }) => [name, value])));
  if (style.opacity !== "1") copy.setAttribute("opacity", style.opacity);
  if (style.transform !== "none" && !source.matches("pattern")) copy.setAttribute("transform", style.transform);
  for (const child of source.childNodes) copy.append(...(child instanceof Element ? standalone(child) : [child.textContent ?? ""]));
  if (!(source instanceof SVGGeometryElement || source instanceof SVGTextElement)) return [copy];
  for (const [name, assumed] of Object.entries(SHAPE)) {
    const value = style.getPropertyValue(name);
    if (value !== assumed) copy.setAttribute(name, value.replace(/calc\((.*)\)/, "$1").replaceAll("px", ""));
  }
  paint(copy, "fill", style.fill, Number(style.fillOpacity));
  paint(copy, "stroke", style.stroke, Number(style.strokeOpacity));
  if (!(source instanceof SVGTextElement)) return [copy];
  for (const name of TEXT) copy.setAttribute(name, style.getPropertyValue(name));
  copy.setAttribute("dy", "0.35em");
  const face = copy.cloneNode(true) as Element;
  face.setAttribute("stroke", "none");
  return style.stroke === "none" ? [face] : [copy, face];
}

/** A table, as the boxes and words that it shows. */
function traced(root: Element): Element[] {
  const origin = root.getBoundingClientRect();
  return [root, ...root.querySelectorAll("*")].flatMap((part) => {
    const [style, { left, top, width, height }] = [getComputedStyle(part), part.getBoundingClientRect()];
    const [x, y] = [left - origin.left, top - origin.top];
    const boxes: [string, number, number, number, number][] = [
      [style.backgroundColor, x, y, width, height],
      [style.borderTopColor, x, y, width, parseFloat(style.borderTopWidth)],
      [style.borderLeftColor, x, y, parseFloat(style.borderLeftWidth), height],
    ];
    const shapes = boxes.filter(([colour, , , across, down]) => across * down * plainColour(colour)[1] > 0).map(([colour, ...box]) => {
      const shape = element("rect", { x: box[0], y: box[1], width: box[2], height: box[3] });
      paint(shape, "fill", colour, Number(style.opacity));
      return shape;
    });
    const words = [...part.childNodes].filter((node) => node instanceof Text && node.data.trim()).map((node) => {
      const range = document.createRange();
      range.selectNode(node);
      const box = range.getBoundingClientRect();
      const text = element("text", { x: box.left - origin.left, y: box.top - origin.top + box.height / 2, dy: "0.35em", "font-size": style.fontSize, "font-weight": style.fontWeight });
      paint(text, "fill", style.color);
      text.textContent = node.textContent;
      return text;
    });
    return [...shapes, ...words];
  });
}

function asSvg(picture: Element): { text: string; width: number; height: number } {
  const { width, height } = picture.getBoundingClientRect();
  const svg = element("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": getComputedStyle(picture).fontFamily });
  const [title, paper] = [element("title", {}), element("rect", { width, height })];
  title.textContent = picture.getAttribute("aria-label") ?? document.title;
  paint(paper, "fill", getComputedStyle(document.body).backgroundColor);
  const parts = picture instanceof SVGSVGElement ? standalone(picture) : traced(picture);
  if (picture instanceof SVGSVGElement) Object.entries({ width, height }).forEach(([name, size]) => parts[0]?.setAttribute(name, String(size)));
  svg.append(title, paper, ...parts);
  // XML cannot hold the control characters that a quoted name may have.
  return { text: new XMLSerializer().serializeToString(svg).replace(/[^\P{Cc}\t\n]/gu, "\uFFFD"), width, height };
}

async function save(picture: Element, format: string): Promise<void> {
  const { text, width, height } = asSvg(picture);
  const name = `${document.title.replace(/ · Leeway$/, "").toLowerCase().match(/[\p{L}\p{N}]+/gu)?.slice(0, 5).join("-") ?? "picture"}.${format}`;
  if (format === "svg") return download(name, text);
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  // Sharp on a projector, however small the picture is on this screen.
  const scale = Math.max(2, 2000 / Math.max(width, height));
  const canvas = Object.assign(document.createElement("canvas"), { width: Math.round(scale * width), height: Math.round(scale * height) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => blob && download(name, blob));
}

export function offerFigures(): void {
  addEventListener("click", ({ target }) => {
    const button = target instanceof Element ? target.closest<HTMLElement>("[data-save]") : null;
    const picture = button?.closest(".saving")?.parentElement?.querySelector("svg, table");
    if (button && picture) void save(picture, button.dataset.save ?? "svg");
  });
}
