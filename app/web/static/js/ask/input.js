// Where a questioned text is typed, or its files are chosen.

import { request } from "../api.js";
import { aboutTexts, labelOf, readFiles, requireFiles } from "../reading.js";
import { fill, h, linkButton, named } from "../ui/dom.js";
import { fileButton, formOf } from "../ui/files.js";
import { count } from "../ui/format.js";

/** Files that are kept until they are cleared. `chosen()` is called when there are new ones. */
export function fileChoice(label, { chosen, folders = false }) {
  const note = h("span", { class: "hint", role: "status" });
  const choice = { files: null, receive, clear };

  /** `words` stand in the place of the files' names. */
  function clear(words) {
    choice.files = null;
    fill(note, words);
  }

  async function receive(arriving) {
    choice.files = arriving;
    chosen();
    const found = await arriving;
    if (choice.files !== arriving) return;
    const what = found.length === 1 ? named(found[0].path) : count(found.length, "file");
    const undo = linkButton("Clear", () => clear());
    fill(note, "Chosen: ", what, " ", undo);
  }

  const folder = folders && fileButton("Choose a folder…", receive, { folder: true });
  return Object.assign(choice, { controls: [fileButton(label, receive), folder, note] });
}

/** A choice of files with a text `box` as the other way. Typing forgets the files. */
export function textChoice(label, placeholder, { choose = "Choose a file…", rows = 7, ...files }) {
  const choice = fileChoice(choose, files);
  const oninput = () => choice.clear();
  const onkeydown = ({ key, ctrlKey, metaKey }) =>
    key === "Enter" && (ctrlKey || metaKey) && box.form.requestSubmit();
  const looks = { rows, dir: "auto", "aria-label": label, placeholder };
  const box = h("textarea", { ...looks, oninput, onkeydown });
  function accept({ text }) {
    choice.clear();
    box.value = text;
  }
  return Object.assign(choice, { box, accept });
}

export function typedText({ box }) {
  if (!box.value.trim()) throw new Error("Paste a text or choose a file first.");
  return { source: { text: box.value } };
}

/** Every text in some files. One that cannot be read stops it, since the answer would differ. */
export async function textsIn(files, reading, work, { authors = false } = {}) {
  const { texts, failures, warnings } = await readFiles(await files, reading, work);
  const damaged = failures.find(({ error }) => error.code !== "file_skipped");
  if (damaged) throw new Error(damaged.error.detail);
  return {
    texts: texts.map((read) => ({
      name: labelOf(read),
      text: read.text,
      ...(authors && read.author && { author: read.author }),
    })),
    warnings: [...failures.map(({ error }) => error), ...aboutTexts(warnings)],
  };
}

/** The one text that was given, as `{ name, source }`. A read key may not have a file read back. */
export async function oneText(choice, { readOnly, reading }, work) {
  if (!choice.files) return typedText(choice);
  const files = requireFiles(await choice.files);
  if (readOnly && files.length === 1)
    return { name: files[0].path, source: { ...files[0], reading } };
  const { texts, warnings } = readOnly ? { texts: files } : await textsIn(files, reading, work);
  if (texts.length !== 1)
    throw new Error(`This question is about one text, and ${texts.length} were chosen.`);
  return { name: texts[0].name, source: { text: texts[0].text }, warnings };
}

/** Posts a text or a file. The answer keeps its name and source, to be asked about again. */
export async function askAbout(path, corpus, { name, source }, options, signal) {
  const sent = source.file
    ? { query: { ...options, ...source.reading }, body: formOf([source]) }
    : { json: { ...options, text: source.text } };
  const result = await request("POST", path, { corpus, ...sent, signal });
  if (result.evidence) result.evidence.text ??= source.text;
  return { ...result, name, source };
}

/** An answer with the warnings about reading its files first. */
export const withReading = (result, ...reads) => ({
  ...result,
  warnings: [...reads, result].flatMap(({ warnings = [] }) => warnings),
});
