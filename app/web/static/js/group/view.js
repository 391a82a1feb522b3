// Which texts go together?

import { request } from "../api.js";
import { fileChoice, textsIn, withReading } from "../ask/input.js";
import { authorsOption, cuesOption, numberOption, option } from "../ask/options.js";
import { questionView, submitButton } from "../ask/question.js";
import { showAnswer } from "../ask/showing.js";
import { wordsIn } from "../corpus/words.js";
import { requireFiles } from "../reading.js";
import { actions, paragraph } from "../ui/dom.js";
import { alternatives, select, textInput } from "../ui/fields.js";
import { dropzone, formOf } from "../ui/files.js";
import { saveButton } from "../ui/saving.js";

// Beyond this the service does not say how firm the branches are.
const MOST_MAPPED = 1000;
const DISTANCES = { "": "A blend of many views", delta: "Cosine Delta" };
const ON_DISTANCE = "Cosine Delta is the measure that stylo users know.";
const ON_MASKING = "Delta and style never see these. Part them with spaces or commas.";
const DELTA_WORDS = { min: 2, max: 10_000, placeholder: "1000" };

export function groupView(context) {
  let handed = null; // The sample's texts, until files are chosen.
  const input = fileChoice("Choose files…", { folders: true, chosen });
  const authors = authorsOption("authors", "Only these authors", context.name);
  const invitation = "Drop files, a folder, a zip or a spreadsheet here. They are not stored.";
  const source = alternatives("What to group", {
    files: ["Files without labels", dropzone(paragraph(invitation), actions(input.controls))],
    texts: ["This corpus’s texts", authors.element],
    authors: ["This corpus’s authors"],
  });

  function chosen() {
    handed = null;
    source.choose("files");
    view.submit();
  }

  /** Gives the grouping, and the texts if they were read back. */
  async function groupFiles({ corpus, options, reading, readOnly }, work) {
    const { signal } = work;
    if (!handed && !input.files) throw new Error("Choose the files to group first.");
    if (!handed && readOnly) {
      const [query, body] = [{ ...options, ...reading }, formOf(requireFiles(await input.files))];
      return [await request("POST", "group", { corpus, query, body, signal })];
    }
    const read = handed ?? (await textsIn(input.files, reading, work, { authors: true }));
    work.progress("Comparing the texts…");
    const json = { ...options, texts: read.texts };
    const result = await request("POST", "group", { corpus, json, signal });
    return [withReading(result, read), read.texts];
  }

  async function mapCorpus({ corpus, options }, { signal }) {
    const of = source.value();
    Object.assign(options, { of, sample: MOST_MAPPED }, of === "texts" && authors.values());
    return [await request("GET", "map", { corpus, query: options, signal })];
  }

  async function answer(run, work) {
    const ofCorpus = source.value() !== "files";
    const [result, known] = await (ofCorpus ? mapCorpus : groupFiles)(run, work);
    Object.assign(run.options, { cues: result.cues, distance: result.distance });
    const newick = () => new Blob([result.tree.newick], { type: "text/plain" });
    const others = saveButton("Save as Newick", "tree.nwk", newick);
    return showAnswer("group", run, [result], work, { known, ofCorpus, others });
  }

  const masked = textInput({ placeholder: "as the corpus is set" });
  const view = questionView(context, {
    view: "group",
    title: "Which texts go together?",
    needsNoCorpus: true,
    intro: () => "Texts are sorted by how alike their writing is, and drawn as a tree and a map.",
    input,
    fields: [source.element, actions(submitButton("Group"))],
    options: [
      numberOption("groups", "Number of groups", { min: 1, placeholder: "found" }),
      cuesOption(),
      option("distance", "Distance", select(DISTANCES), ON_DISTANCE),
      numberOption("words", "Most frequent words for Delta", DELTA_WORDS),
      option("masked_words", "Masked words", masked, ON_MASKING, wordsIn),
    ],
    answer,
    update({ texts }) {
      const offered = texts > 1 && !context.readOnly;
      for (const of of ["texts", "authors"]) source.offer(of, offered);
      if (!offered) source.choose("files");
      else if (!handed && !input.files && source.value() === "files") source.choose("texts");
    },
    accept(draft) {
      handed = draft;
      input.clear(draft.note);
      source.choose("files");
    },
  });
  return view;
}
