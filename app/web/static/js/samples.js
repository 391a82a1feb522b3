// A model-written sample for each question, kept in corpora of their own.

import { request, staticFile } from "./api.js";
import { findCorpus } from "./corpora.js";
import { follow, startJob } from "./jobs.js";
import { handOver, link } from "./route.js";
import { workButton } from "./ui/activity.js";
import { notice } from "./ui/notices.js";

export const VOICES = "Sample: 4 voices";
const CROWD = "Sample: 16 voices";
const FILES = { [VOICES]: ["known.jsonl"], [CROWD]: ["known.jsonl", "reference.jsonl"] };
const CHATTY = "Chatty letter-writer";

export const isSample = (corpus) => Object.hasOwn(FILES, corpus);

const read = async (file) => (await staticFile(`sample/${file}`)).text();

async function load(corpus, work) {
  const body = (await Promise.all(FILES[corpus].map(read))).join("");
  await request("POST", "texts", { corpus, query: { format: "jsonl" }, body });
  const { tuned } = await findCorpus(corpus);
  // Only a tuned corpus has a verdict on style. Verification needs no tuning.
  if (corpus === VOICES && !tuned)
    await follow(await startJob("tuning", corpus), "Learning the voices…", work);
  return corpus;
}

async function unlabelled() {
  const lines = (await read("known.jsonl")).trim().split("\n");
  const rows = lines.map((line) => JSON.parse(line));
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
  async function open(work) {
    const [corpus, draft] = await SAMPLES[view](work);
    // Whoever has gone on to something else meanwhile is left there.
    if (parts[0].isConnected) handOver(view, corpus ?? name, draft);
  }
  const looks = { "aria-label": label && `Try the sample: ${label}` };
  const parts = workButton("Try the sample", "Loading the sample…", open, looks);
  return parts;
}

export const sampleNotice = ({ name }, view) =>
  isSample(name) &&
  notice(
    "plain",
    "This sample is model-written, in invented voices that differ far more than real people do. ",
    [link("Use your own texts", view, {}), "."],
  );
