// Which texts go together?

import { request } from "../api.js";
import { fileChoice, textsIn, withReading } from "../ask/input.js";
import {
  authorsOption,
  choiceOption,
  cuesOption,
  numberOption,
  optionPanel,
} from "../ask/options.js";
import { questionView } from "../ask/question.js";
import { findings } from "../ask/showing.js";
import { wordsIn } from "../corpus/words.js";
import { readingOptions, requireFiles } from "../reading.js";
import { button, h, hint } from "../ui/dom.js";
import { alternatives, field, textInput } from "../ui/fields.js";
import { formOf } from "../ui/files.js";
import { download } from "../ui/saving.js";

// Beyond this the service does not say how firm the branches are.
const MOST_MAPPED = 1000;
const DISTANCES = [
  ["blend", "A blend of many views"],
  ["delta", "Cosine Delta"],
];

function maskedOption() {
  const typed = textInput({ placeholder: "as the corpus is set" });
  const words = hint("Delta and style never see these. Part them with spaces or commas.");
  const values = () => ({ masked_words: typed.value.trim() ? wordsIn(typed.value) : undefined });
  return { element: h("div", {}, field("Masked words", typed), words), values };
}

export function groupView(context) {
  const reading = readingOptions();
  let handed = null; // The sample's texts, until files are chosen.
  const choice = fileChoice("Choose files…", {
    folders: true,
    chosen() {
      handed = null;
      source.choose("files");
      view.submit();
    },
  });
  const authors = authorsOption("authors", "Only these authors", context.name);
  const source = alternatives("What to group", {
    files: [
      "Files without labels",
      h(
        "div",
        { class: "dropzone" },
        h("p", {}, "Drop files, a folder, a zip or a spreadsheet here. They are not stored."),
        h("div", { class: "actions" }, choice.controls),
      ),
    ],
    texts: ["This corpus’s texts", authors.element],
    authors: ["This corpus’s authors"],
  });

  async function groupFiles({ corpus, options, readOnly }, work) {
    const { signal } = work;
    if (!handed && !choice.files) throw new Error("Choose the files to group first.");
    if (!handed && readOnly) {
      const body = formOf(requireFiles(await choice.files));
      const query = { corpus, ...options, ...reading.values() };
      return [await request("POST", "group", { query, body, signal }), []];
    }
    const read = handed
      ? { texts: handed }
      : await textsIn(choice.files, reading.values(), work, { authors: true });
    work.progress("Comparing the texts…");
    const json = { ...options, texts: read.texts };
    const result = await request("POST", "group", { query: { corpus }, json, signal });
    return [withReading(result, read), read.texts];
  }

  async function mapCorpus({ corpus, options }, { signal }) {
    return [await request("GET", "map", { query: { corpus, ...options }, signal }), []];
  }

  async function answer(asked, work) {
    const of = source.value();
    const mapped = { of, sample: MOST_MAPPED, ...(of === "texts" && authors.values()) };
    const options = { ...asked.options, ...(of !== "files" && mapped) };
    const [result, texts] = await (of === "files" ? groupFiles : mapCorpus)(
      { ...asked, options },
      work,
    );
    asked.options = { ...options, cues: result.cues, distance: result.distance };
    const shown = findings("group", asked, [result], { known: texts, ofCorpus: of !== "files" });
    const newick = () =>
      download("tree.nwk", new Blob([result.tree.newick], { type: "text/plain" }));
    const actions = shown.saveButtons({ others: button("Save as Newick", newick) });
    return shown.show(work, { actions });
  }

  const options = [
    numberOption("groups", "Number of groups", { min: 1, placeholder: "found" }),
    cuesOption(),
    choiceOption(
      "distance",
      "Distance",
      DISTANCES,
      "Cosine Delta is the measure that stylo users know.",
    ),
    numberOption("words", "Most frequent words for Delta", {
      min: 2,
      max: 10_000,
      placeholder: "1000",
    }),
    maskedOption(),
  ];
  const view = questionView(context, {
    view: "group",
    title: "Which texts go together?",
    needsNoCorpus: true,
    intro: () => "Texts are sorted by how alike their writing is, and drawn as a tree and a map.",
    fields: source.element,
    action: "Group",
    options: optionPanel(options, reading.element),
    receive: choice.receive,
    answer,
    update({ texts }) {
      const offered = texts > 1 && !context.readOnly;
      for (const of of ["texts", "authors"]) source.offer(of, offered);
      if (!offered) source.choose("files");
      else if (!handed && !choice.files && source.value() === "files") source.choose("texts");
    },
    accept({ texts, note }) {
      handed = texts;
      choice.clear(note);
      source.choose("files");
    },
  });
  return view;
}
