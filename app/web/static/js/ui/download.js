import { h } from "./dom.js";

export function download(filename, content, type) {
  const url = URL.createObjectURL(new Blob([content], { type: type ?? content.type }));
  h("a", { href: url, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
