// Has the service read files into texts, storing nothing.

import { request } from "./api.js";
import { actions, disclosure, hint } from "./ui/dom.js";
import { field, fieldRow, textInput, valuesIn } from "./ui/fields.js";
import { formOf } from "./ui/files.js";
import { number } from "./ui/format.js";
import { manualLink } from "./ui/notices.js";

const BATCH_FILES = 2000;
const BATCH_BYTES = 64 << 20;
// These say who wrote the other files, so each part of a folder needs them.
const SIDE_FILE = /(^|\/)([^/]*metadata[^/]*\.(csv|tsv|xlsx?|ods)|users\.json|account\.js)$/i;
const SHEET = /\.(csv|tsv|xlsx?|ods)$/i;
const SKIPPED = ["damaged_skipped", "file_skipped", "sheet_skipped"];

const FIELDS = {
  encoding: ["Encoding", "detected; or e.g. cp1250"],
  format: ["Format", "detected; or e.g. text"],
  text_column: ["Text column", "text"],
  name_column: ["Title column", "name"],
  join: ["Join messages to (characters)", "e.g. 2000"],
};
const LABELLING_FIELDS = {
  pattern: ["Pattern of the file names", "e.g. {id}_{author}_{work}"],
  author: ["One author, or the one sender to keep", "detected"],
  work: ["One work for all", "detected"],
  author_column: ["Author column", "author"],
  work_column: ["Work column", "work"],
};

function* batchesOf(files) {
  let [batch, bytes] = [[], 0];
  for (const entry of files) {
    const overflows = batch.length > 0 && bytes + entry.file.size > BATCH_BYTES;
    if (overflows || batch.length === BATCH_FILES) {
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
  const isSide = ({ path }) => SIDE_FILE.test(path);
  const sides = requireFiles(files).every(isSide) ? [] : files.filter(isSide);
  const others = files.filter((entry) => !sides.includes(entry));
  const listing = files.map(({ path }) => path).join("\n");
  const query = { ...options, skip_damaged: true };
  let done = 0;

  async function read(batch) {
    const share = done > 0 ? done / others.length : null;
    progress(`Reading files: ${number(done)} of ${number(others.length)}`, share);
    const body = formOf([...sides, ...batch]);
    // Authors are told from the whole tree of paths, which no one part shows.
    if (batch.length < others.length) body.append("listing", listing);
    try {
      answers.push(await request("POST", "texts/preview", { query, body, signal }));
    } catch (error) {
      if (!error.blamesInput) throw error;
      if (batch.length > 1) {
        await read(batch.slice(0, batch.length >> 1));
        return read(batch.slice(batch.length >> 1));
      }
      failures.push({ name: batch[0].path, error: error.problem });
    }
    done += batch.length;
  }

  for (const batch of batchesOf(others)) await read(batch);
  // A side file may turn out to hold texts of its own, which count once.
  const repeated = ({ origin }) => sides.some(({ path }) => origin.startsWith(path));
  const texts = answers.flatMap((answer, at) =>
    at === 0 ? answer.texts : answer.texts.filter((text) => !repeated(text)),
  );
  if (!options.name_column) await addTitles(texts, others, query, signal);
  const warnings = answers.flatMap((answer) => answer.warnings);
  for (const { code, detail } of warnings.filter(({ code }) => SKIPPED.includes(code))) {
    const name = others.find(({ path }) => detail.startsWith(path))?.path ?? "A file";
    const reason = code === "damaged_skipped" ? code : "file_skipped";
    failures.push({ name, error: { status: 422, title: "Skipped", code: reason, detail } });
  }
  return { texts, warnings: warnings.filter(({ code }) => !SKIPPED.includes(code)), failures };
}

/** A sheet's rows are named by its `name` column, or here else by its `title` column. */
async function addTitles(texts, files, options, signal) {
  for (const sheet of files.filter(({ path }) => SHEET.test(path))) {
    const rows = texts.filter(({ origin }) => origin.startsWith(sheet.path));
    if (rows.length === 0 || rows.some(({ name }) => name != null)) continue;
    const sent = { query: { ...options, name_column: "title" }, body: formOf([sheet]), signal };
    try {
      const titled = (await request("POST", "texts/preview", sent)).texts;
      const names = new Map(titled.map(({ origin, name }) => [origin, name]));
      for (const row of rows) row.name = names.get(row.origin) ?? null;
    } catch (error) {
      if (!error.blamesInput) throw error;
    }
  }
}

/** A document is known by its path; a row, by its name if it has one. */
export const labelOf = ({ name, origin }) =>
  name == null || (origin.includes(name) && !/, (row|line|item) \d+$/.test(origin)) ? origin : name;

/** Leaves out the warnings about who wrote the files, where that is the question. */
export const aboutTexts = (warnings) => warnings.filter(({ code }) => !code.startsWith("author_"));

/** Fields that overrule what the service detects. `values()` gives them as query options. */
export function readingOptions({ labelled = false, again } = {}) {
  const fields = Object.entries({ ...(labelled && LABELLING_FIELDS), ...FIELDS }).map(
    ([name, [label, placeholder]]) => field(label, textInput({ name, placeholder })),
  );
  const element = disclosure(
    labelled ? "Wrong authors, wrong letters, or other column names?" : "How files are read",
    hint(
      "Say how the files are to be read. Join a chat’s messages, since one alone says little.",
      manualLink("text_column"),
    ),
    fieldRow(fields),
    again && actions(again),
  );
  const reset = () => element.querySelectorAll("input").forEach((input) => (input.value = ""));
  return { element, values: () => valuesIn(element), reset };
}
