// Did this person write it?

import { backgroundChoice } from "../ask/background.js";
import { askAbout, fileChoice, oneText, textBox, textsIn, withReading } from "../ask/input.js";
import { cuesOption, optionPanel, priorOption } from "../ask/options.js";
import { questionView } from "../ask/question.js";
import { findings, followTimeline } from "../ask/showing.js";
import { waysToTexts } from "../guidance.js";
import { readingOptions } from "../reading.js";
import { authorInput } from "../suggestions.js";
import { fill, h, hint, named } from "../ui/dom.js";
import { alternatives, field } from "../ui/fields.js";
import { acceptDrops } from "../ui/files.js";
import { count } from "../ui/format.js";

const PRIOR =
  "Before reading the text, how likely was it that this person wrote it? Leave it empty unless you have grounds: the likelihood ratio does not depend on it.";

const AGAINST_BACKGROUND =
  "This corpus has no texts yet, and this question needs none. Give the questioned text, the person’s known writing, and five or more texts like it by other people. Nothing is stored. Or add texts by many authors first, which also measures how often the answer misleads.";

const againstCorpus = ({ authors, name }) => [
  `The ${count(authors, "author")} in `,
  h("em", {}, named(name)),
  " show how much people’s writing differs. It takes five besides this person, and thirty are much better. Or add texts by other people below, which then serve instead. Nothing is stored.",
];

/** Whose writing to compare with: an author of the corpus, or texts that are given here. */
function suspectChoice({ name: corpus, readOnly }, chosen) {
  const author = authorInput(corpus, { placeholder: "Type a name" });
  const files = fileChoice("Choose their files…", { folders: true, chosen });
  const box = textBox(
    "Their known writing",
    "Paste what they are known to have written.",
    files,
    4,
  );
  const which = alternatives("The person", {
    author: ["An author of this corpus", field("Their name", author)],
    known: [
      "Somebody else, whose writing I have",
      box,
      !readOnly && h("div", { class: "actions" }, files.controls),
      hint("Give as much as you can, of the same kind as the questioned text. It is not stored."),
    ],
  });

  acceptDrops(which.element, (dropped) => {
    which.choose("known");
    if (!readOnly) files.receive(dropped);
  });

  async function read(reading, work) {
    if (which.value() === "author") {
      if (!author.value.trim()) throw new Error("Say whom to compare with: type their name.");
      return { author: author.value.trim(), known: [] };
    }
    if (files.files) {
      const { texts, warnings } = await textsIn(files.files, reading, work);
      return { known: texts, warnings };
    }
    if (!box.value.trim()) throw new Error("Give some of the person’s known writing first.");
    return { known: [{ name: "Pasted text", text: box.value }] };
  }

  function setAuthor(name) {
    which.choose("author");
    author.value = name;
  }

  /** An empty corpus has no authors to choose from. Writing that was given stays chosen. */
  const suit = (isEmpty) => which.choose(isEmpty || files.files || box.value ? "known" : "author");

  return { element: which.element, read, setAuthor, suit };
}

export function verifyView(context) {
  const reading = readingOptions();
  const chosen = () => view.forget();
  const suspect = suspectChoice(context, chosen);
  const background = backgroundChoice(context, chosen);
  const choice = fileChoice("Choose a file…", { chosen });
  const box = textBox(
    "The questioned text",
    "Paste the questioned text here, or drop its file here.",
    choice,
  );

  async function answer(run, work) {
    const questioned = await oneText(context, box, choice, reading.values(), work);
    const { author, known, warnings } = await suspect.read(reading.values(), work);
    if (!author && questioned.source.file)
      throw new Error("With this key, paste the questioned text instead of choosing its file.");
    run.options.author = author;
    const read = await background.addTo(run, reading.values(), work);
    if (wasEmpty && !run.options.background)
      throw new Error("Add five or more texts by other people, to compare both sides with.");
    const texts = author ? undefined : known.map(({ text }) => text);
    const asked = { ...run.options, known: texts, explain: true, tippett: true };
    work.progress("Comparing with the other authors…");
    const found = await askAbout("verify", run.corpus, questioned, asked, work.signal);
    const about = { warnings: [...(warnings ?? []), ...read] };
    const result = withReading(withReading(found, about), questioned);
    const shown = findings("verify", run, [result], { known, ofCorpus: !wasEmpty });
    return followTimeline(await shown.show(work, { actions: shown.saveButtons() }));
  }

  const ways = h("div");
  let wasEmpty = false;
  const options = [cuesOption(), priorOption("prior", "Prior for this person (%)", "none", PRIOR)];
  const view = questionView(context, {
    view: "verify",
    title: "Did this person write it?",
    needsNoCorpus: !context.readOnly,
    intro: (corpus) => (corpus.texts > 0 ? againstCorpus(corpus) : AGAINST_BACKGROUND),
    update({ texts }) {
      fill(ways, texts === 0 && waysToTexts(context, "verify"));
      if (wasEmpty === (texts === 0)) return;
      wasEmpty = texts === 0;
      suspect.suit(wasEmpty);
      if (background.element) background.element.open = wasEmpty;
    },
    fields: [
      ways,
      box,
      h("div", { class: "actions" }, choice.controls),
      suspect.element,
      background.element,
    ],
    action: "Verify",
    options: optionPanel(options, reading.element),
    receive: choice.receive,
    answer,
    accept({ text, author }) {
      choice.clear();
      box.value = text;
      suspect.setAuthor(author);
    },
  });
  return view;
}
