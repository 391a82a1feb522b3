// Attributions. Each result keeps its `source`, a text or a file, to ask for its evidence later.

import { request } from "../api.js";
import { askAbout } from "../ask/input.js";
import { aboutTexts, labelOf, readFiles, requireFiles } from "../reading.js";
import { formOf } from "../ui/files.js";
import { number } from "../ui/format.js";

const BATCH_TEXTS = 200;
const BATCH_CHARACTERS = 4 << 20;

const ranked = (options) => ({ ...options, top: options.top ?? 10 });

const tell = ({ progress }, done, all) =>
  progress(`Attributing: ${number(done)} of ${number(all)}`, done / all);

/** A text that was judged together with a `batch` has the rest of it as its background. */
export function explain({ corpus, options, batch }, text, { against, signal }) {
  const asked = { ...ranked(options), explain: true, against };
  if (batch) {
    const others = batch.filter((other) => other !== text.source.text);
    asked.background = [...(options.background ?? []), ...others];
  }
  return askAbout("attribute", corpus, text, asked, signal);
}

async function attributeTexts(run, texts, work) {
  const { corpus, options, together } = run;
  const results = [];
  if (together) run.batch = texts.map(({ text }) => text);
  while (results.length < texts.length) {
    tell(work, results.length, texts.length);
    let room = BATCH_CHARACTERS;
    const batch = together
      ? texts
      : texts
          .slice(results.length, results.length + BATCH_TEXTS)
          .filter(({ text }, index) => (room -= text.length) > 0 || index === 0);
    const json = { ...ranked(options), together, texts: batch.map(({ text }) => text) };
    const answer = await request("POST", "attribute/batch", { corpus, json, signal: work.signal });
    batch.forEach((read, index) =>
      results.push({ ...answer.results[index], name: labelOf(read), source: { text: read.text } }),
    );
  }
  return results;
}

export async function attributeFiles(run, files, work) {
  if (run.readOnly) return attributeUnreadFiles(run, files, work);
  const { texts, warnings, failures } = await readFiles(files, run.reading, work);
  const results = await attributeTexts(run, texts, work);
  return { results: [...failures, ...results], warnings: aboutTexts(warnings) };
}

/** For a read key, which may not have files read back: the texts in an archive get no evidence. */
async function attributeUnreadFiles({ corpus, options, reading }, files, work) {
  const [answers, query] = [[], { ...ranked(options), ...reading }];
  for (const entry of requireFiles(files)) {
    tell(work, answers.length, files.length);
    const sent = { corpus, query, body: formOf([entry]), signal: work.signal };
    const answer = await request("POST", "attribute/batch", sent).catch((error) => {
      if (!error.blamesInput) throw error;
      return { results: [{ error: error.problem }], warnings: [] };
    });
    answer.results.forEach((result, index) => {
      if (answer.results.length === 1)
        Object.assign(result, { name: entry.path, source: { ...entry, reading } });
      else result.name ??= `${entry.path}, text ${index + 1}`;
    });
    answers.push(answer);
  }
  const all = (key) => answers.flatMap((answer) => answer[key]);
  return { results: all("results"), warnings: all("warnings") };
}
