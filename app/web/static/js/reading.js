// Has the service read files into texts, storing nothing.

import { request } from "./api.js";
import { disclosure, field, h, hint } from "./ui/dom.js";
import { textInput } from "./ui/dialog.js";
import { formOf, formOfPaths } from "./ui/files.js";
import { count, number } from "./ui/format.js";

const BATCH_FILES = 200;
const BATCH_BYTES = 16 << 20;
const HOLDS_SEVERAL = /\.(zip|tar|tgz|csv|tsv|xlsx|json|jsonl|ndjson)(\.(gz|xz|bz2))?$/i;

const preview = (body, query, signal) => request("POST", "texts/preview", { query, body, signal });

function* batchesOf(files) {
  let [batch, bytes] = [[], 0];
  for (const entry of files) {
    if (
      batch.length === BATCH_FILES ||
      (batch.length > 0 && bytes + entry.file.size > BATCH_BYTES)
    ) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(entry);
    bytes += entry.file.size;
  }
  yield batch;
}

export function requireFiles(files) {
  if (files.length === 0) throw new Error("No files were found there, apart from hidden ones.");
  return files;
}

/** Gives `{ texts, warnings, failures }`. A file that cannot be read does not stop the others. */
export async function readFiles(files, options, { signal, progress }) {
  const [answers, failures] = [[], []];
  let done = 0;
  async function read(batch) {
    progress(
      `Reading files: ${number(done)} of ${number(files.length)}`,
      done > 0 ? done / files.length : null,
    );
    try {
      answers.push(await preview(formOf(batch), options, signal));
    } catch (error) {
      if (!error.blamesInput) throw error;
      if (batch.length > 1) {
        await read(batch.slice(0, batch.length >> 1));
        return read(batch.slice(batch.length >> 1));
      }
      failures.push({ name: batch[0].path, error: { detail: error.message } });
    }
    done += batch.length;
  }
  for (const batch of batchesOf(requireFiles(files))) await read(batch);
  const all = (key) => answers.flatMap((answer) => answer[key]);
  return { texts: all("texts"), warnings: all("warnings"), failures };
}

/**
 * The same, with each text's author and name. The service tells these from the whole tree of
 * paths, which no one batch shows, so it is also sent every path with a stand-in for the content.
 */
export async function readLabelledFiles(files, options, work) {
  const reading = await readFiles(files, options, work);
  const paths = files.map(({ path }) => path).filter((path) => !HOLDS_SEVERAL.test(path));
  if (paths.length < 2) return reading;
  work.progress(`Finding the authors of ${count(paths.length, "file")}…`);
  const tree = await preview(formOfPaths(paths), { format: "text" }, work.signal);
  const labels = new Map(tree.texts.map(({ origin, author, name }) => [origin, { author, name }]));
  const guessedFromPart = ({ code }) => code === "author_guessed" && paths.length === files.length;
  return {
    texts: reading.texts.map((text) => ({ ...text, ...labels.get(text.origin) })),
    warnings: [
      ...tree.warnings,
      ...reading.warnings.filter((warning) => !guessedFromPart(warning)),
    ],
    failures: reading.failures,
  };
}

/** Fields that overrule what the service detects. `values()` gives them as query options. */
export function readingOptions(...extra) {
  const inputs = {
    encoding: ["Encoding", "detected; or e.g. cp1250"],
    format: ["Format", "detected; or e.g. text"],
    author_column: ["Author column", "author"],
    text_column: ["Text column", "text"],
    name_column: ["Title column", "name"],
  };
  const fields = Object.entries(inputs).map(([name, [label, placeholder]]) =>
    field(label, textInput({ name, placeholder })),
  );
  const element = disclosure(
    "Wrong letters, or other column names?",
    hint("Say how the files are to be read."),
    h("div", { class: "fields" }, fields),
    extra,
  );
  const controls = [...element.querySelectorAll("input")];
  const values = () => Object.fromEntries(controls.map(({ name, value }) => [name, value.trim()]));
  const reset = () => controls.forEach((control) => (control.value = ""));
  return { element, values, reset };
}
