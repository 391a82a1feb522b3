// Did this person write it?

import { backgroundChoice } from "../ask/background.js";
import { askAbout, oneText, textChoice, textsIn, withReading } from "../ask/input.js";
import { cuesOption, priorOption } from "../ask/options.js";
import { authorsIn, questionView, submitButton } from "../ask/question.js";
import { showAnswer } from "../ask/showing.js";
import { waysToTexts } from "../guidance.js";
import { authorInput } from "../suggestions.js";
import { actions, fill, h, hint } from "../ui/dom.js";
import { alternatives, field } from "../ui/fields.js";
import { acceptDrops } from "../ui/files.js";

const PRIOR =
  "Before reading the text, how likely was it that this person wrote it? Leave it empty unless you have grounds: the likelihood ratio does not depend on it.";

const AGAINST_BACKGROUND =
  "This corpus has no texts yet, and this question needs none. Give the questioned text, the person’s known writing, and five or more texts like it by other people. Nothing is stored. Or add texts by many authors first, which also measures how often the answer misleads.";

const againstCorpus = (corpus) => [
  "The ",
  authorsIn(corpus),
  " show how much people’s writing differs. It takes five besides this person, and thirty are much better. Or add texts by other people below, which then serve instead. Nothing is stored.",
];

/** Whose writing to compare with: an author of the corpus, or texts that are given here. */
function suspectChoice({ name: corpus, readOnly }, chosen) {
  const author = authorInput(corpus, { placeholder: "Type a name" });
  const known = textChoice("Their known writing", "Paste what they are known to have written.", {
    choose: "Choose their files…",
    rows: 4,
    folders: true,
    chosen,
  });
  const { box } = known;
  const which = alternatives("The person", {
    author: ["An author of this corpus", field("Their name", author)],
    known: [
      "Somebody else, whose writing I have",
      box,
      !readOnly && actions(known.controls),
      hint("Give as much as you can, of the same kind as the questioned text. It is not stored."),
    ],
  });

  acceptDrops(which.element, (dropped) => {
    which.choose("known");
    if (!readOnly) known.receive(dropped);
  });

  /** Gives `{ author }`, or `{ texts, warnings }`. */
  async function read({ reading }, work) {
    if (which.value() === "author") {
      if (!author.value.trim()) throw new Error("Say whom to compare with: type their name.");
      return { author: author.value.trim() };
    }
    if (known.files) return textsIn(known.files, reading, work);
    if (!box.value.trim()) throw new Error("Give some of the person’s known writing first.");
    return { texts: [{ name: "Pasted text", text: box.value }] };
  }

  function setAuthor(name) {
    which.choose("author");
    author.value = name;
  }

  /** An empty corpus has no authors to choose from. Writing that was given stays chosen. */
  const suit = (isEmpty) => which.choose(isEmpty || known.files || box.value ? "known" : "author");

  return { element: which.element, read, setAuthor, suit };
}

export function verifyView(context) {
  const chosen = () => view.forget();
  const placeholder = "Paste the questioned text here, or drop its file here.";
  const input = textChoice("The questioned text", placeholder, { chosen });
  const suspect = suspectChoice(context, chosen);
  const background = backgroundChoice(context, chosen);
  const ways = h("div");
  let wasEmpty = false;

  async function answer(run, work) {
    const questioned = await oneText(input, run, work);
    const person = await suspect.read(run, work);
    if (!person.author && questioned.source.file)
      throw new Error("With this key, paste the questioned text instead of choosing its file.");
    run.options.author = person.author;
    const others = await background.addTo(run, work);
    if (wasEmpty && !run.options.background)
      throw new Error("Add five or more texts by other people, to compare both sides with.");
    const known = person.texts?.map(({ text }) => text);
    const asked = { ...run.options, known, explain: true, tippett: true };
    work.progress("Comparing with the other authors…");
    const found = await askAbout("verify", run.corpus, questioned, asked, work.signal);
    const result = withReading(found, questioned, person, others);
    return showAnswer("verify", run, [result], work, { known: person.texts, ofCorpus: !wasEmpty });
  }

  const sides = [input.box, actions(input.controls), suspect.element, background.element];
  const view = questionView(context, {
    view: "verify",
    title: "Did this person write it?",
    needsNoCorpus: !context.readOnly,
    intro: (corpus) => (corpus.texts > 0 ? againstCorpus(corpus) : AGAINST_BACKGROUND),
    input,
    fields: [ways, sides, actions(submitButton("Verify"))],
    options: [cuesOption(), priorOption("prior", "Prior for this person (%)", "none", PRIOR)],
    answer,
    update({ texts }) {
      fill(ways, texts === 0 && waysToTexts(context, "verify"));
      if (wasEmpty === (texts === 0)) return;
      wasEmpty = texts === 0;
      suspect.suit(wasEmpty);
      if (background.element) background.element.open = wasEmpty;
    },
    accept(draft) {
      input.accept(draft);
      suspect.setAuthor(draft.author);
    },
  });
  return view;
}
