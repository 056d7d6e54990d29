// Files in and out, and the clipboard.

type OnFile = (name: string, bytes: Uint8Array | undefined) => void;

/** Reads no more than the engine needs to refuse a file as too large. */
function read(file: File | undefined, limit: number, onFile: OnFile): void {
  file?.slice(0, limit + 1).arrayBuffer().then(
    (buffer) => onFile(file.name, new Uint8Array(buffer)),
    () => onFile(file.name, undefined),
  );
}

let watching: AbortController | undefined;

/** Opens what is dropped anywhere on the page, and returns a function that shows the file picker. A later call replaces this one. */
export function watchFiles(limit: number, onFile: OnFile): () => void {
  watching?.abort();
  const { signal } = (watching = new AbortController());
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  const mark = (on: boolean): boolean => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => hasFiles(event) && mark(true) && event.preventDefault(), { signal });
  addEventListener("dragleave", (event) => event.relatedTarget === null && mark(false), { signal });
  addEventListener("drop", (event) => {
    mark(false);
    if (!hasFiles(event)) return;
    event.preventDefault();
    read(event.dataTransfer?.files[0], limit, onFile);
  }, { signal });
  return () => {
    // Safari may discard an input that is not in the page before a file is chosen.
    document.getElementById("picker")?.remove();
    const input = Object.assign(document.createElement("input"), { id: "picker", type: "file", hidden: true });
    input.addEventListener("change", () => read(input.files?.[0], limit, onFile));
    document.body.append(input);
    input.click();
  };
}

export function download(name: string, contents: string | Blob): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function copy(text: string, onCopied: () => void): void {
  // The link is on show as well, for where there is no clipboard.
  navigator.clipboard?.writeText(text).then(onCopied, () => {});
}
