// Files that the user chose or dropped, as `{ path, file }`.

import { button, h } from "./dom.js";

const JUNK = /(^|\/)(\.(?!\.\.)|~\$|__macosx\/|(thumbs\.db|desktop\.ini)$)/i;

const tidy = (files) =>
  files.filter(({ path }) => !JUNK.test(path)).sort((a, b) => (a.path < b.path ? -1 : 1));

async function walk(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = entry.createReader();
  const found = [];
  // A folder's entries come a hundred or so at a time.
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found.flat();
    found.push(...(await Promise.all(entries.map(walk))));
  }
}

async function dropped(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? walk(entry) : [{ path: file.name, file }];
  });
  return tidy((await Promise.all(found)).flat());
}

/** `receive` gets a promise of the files, since walking a large folder takes a while. */
export function acceptDrops(element, receive) {
  function claim(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation(); // The innermost target gets the files.
    element.classList.toggle("dragging", event.type === "dragover");
    if (event.type !== "drop") return;
    if (element instanceof HTMLDetailsElement) element.open = true;
    receive(dropped(event.dataTransfer));
  }
  element.addEventListener("dragover", claim);
  element.addEventListener("drop", claim);
  element.addEventListener("dragleave", () => element.classList.remove("dragging"));
  return element;
}

export const dropzone = (...children) => h("div", { class: "dropzone" }, children);

export function fileButton(label, receive, { folder = false } = {}) {
  const entryOf = (file) => ({ path: file.webkitRelativePath || file.name, file });
  const input = h("input", { type: "file", multiple: true, webkitdirectory: folder, hidden: true });
  input.addEventListener("change", () => {
    const files = tidy([...input.files].map(entryOf));
    input.value = "";
    receive(Promise.resolve(files));
  });
  return [button(label, () => input.click()), input];
}

export function formOf(files) {
  const form = new FormData();
  // Untyped, so that the service goes by the content: Windows labels a CSV file as Excel's.
  for (const { path, file } of files) form.append("file", file.slice(), path);
  return form;
}
