// A model-written sample for each question, kept in corpora of their own.

import { request, staticFile } from "./api.js";
import { findCorpus } from "./corpora.js";
import { follow } from "./jobs.js";
import { handOver, linkTo } from "./route.js";
import { activity } from "./ui/activity.js";
import { button, h } from "./ui/dom.js";

export const [VOICES, CROWD] = ["Sample: 4 voices", "Sample: 16 voices"];
const FILES = { [VOICES]: ["known.jsonl"], [CROWD]: ["known.jsonl", "reference.jsonl"] };
const CHATTY = "Chatty letter-writer";

export const isSample = (corpus) => Object.hasOwn(FILES, corpus);

const read = async (file) => (await staticFile(`sample/${file}`)).text();

async function load(corpus, work) {
  const query = { corpus };
  const body = (await Promise.all(FILES[corpus].map(read))).join("");
  await request("POST", "texts", { query: { ...query, format: "jsonl" }, body });
  const { tuned } = await findCorpus(corpus);
  // Only a tuned corpus has a verdict on style. Verification needs no tuning.
  if (corpus === VOICES && !tuned)
    await follow(await request("POST", "tunings", { query }), "Learning the voices…", work);
  return corpus;
}

async function unlabelled() {
  const rows = (await read("known.jsonl"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const nameOf = ({ author, name }) => `${name.replace(/ \(.*/, "")} (${author.split(" ")[0]})`;
  const texts = rows.map((row) => ({ name: nameOf(row), text: row.text }));
  return { texts, note: `Chosen: ${texts.length} model-written sample texts in four voices.` };
}

/** Each gives the corpus to ask in, if the question needs one, and what to ask. */
const SAMPLES = {
  attribute: async (work) => [await load(VOICES, work), { text: await read("letter.txt") }],
  verify: async (work) => [
    await load(CROWD, work),
    { text: await read("letter.txt"), author: CHATTY },
  ],
  class: async (work) => [
    await load(CROWD, work),
    { files: [{ path: "class.jsonl", file: await staticFile("sample/class.jsonl") }], rate: 5 },
  ],
  segment: async (work) => [await load(VOICES, work), { text: await read("joint.txt") }],
  group: async () => [null, await unlabelled()],
};

/** A read key or a bound one cannot load a corpus, so it is offered only the sample that needs none. */
export function sampleButton({ name, readOnly, bound }, view, label) {
  if ((readOnly || bound) && view !== "group") return null;
  const status = activity();
  const run = () =>
    status.run(
      "Loading the sample…",
      async (work) => {
        const [corpus, draft] = await SAMPLES[view](work);
        // Whoever has gone on to something else meanwhile is left there.
        if (status.element.isConnected) handOver(view, corpus ?? name, draft);
      },
      { exclusive: true },
    );
  return [
    button("Try the sample", run, { "aria-label": label && `Try the sample: ${label}` }),
    status.element,
  ];
}

export const sampleNotice = ({ name }, view) =>
  isSample(name) &&
  h(
    "p",
    { class: "notice" },
    "This sample is model-written, in invented voices that differ far more than real people do. ",
    h("a", { href: linkTo(view, {}) }, "Use your own texts"),
    ".",
  );
