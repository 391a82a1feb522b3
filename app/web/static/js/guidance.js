// What to do next, wherever a view cannot do its best yet.

import { link } from "./route.js";
import { sampleButton } from "./samples.js";
import { actions, paragraph } from "./ui/dom.js";
import { notice } from "./ui/notices.js";

const NEEDS = {
  attribute: "First add some texts by each candidate, of the same kind as the text in question.",
  verify:
    "First add texts by people who could have written it, such as a class or a set of colleagues: at least five besides the person in question, with two texts each.",
  segment: "First add some texts by each author who may have had a hand in the work.",
};

export const readOnlyNotice = (what) =>
  notice(
    "plain",
    `Your key can ask questions and list authors. ${what} needs a key with full rights.`,
  );

const wayTo = (words, view, parameters) => link(words, view, parameters, { class: "button" });

/** `view` is the question that needs the texts, to which the upload then leads back. */
const addLink = (corpus, view) =>
  wayTo("Add known texts", "corpus", { corpus, ...(view && { then: view }) });

export const improveLink = (corpus) => wayTo("Check and improve the corpus", "check", { corpus });

export const waysToTexts = (context, view) =>
  !context.readOnly && actions(addLink(context.name, view), view && sampleButton(context, view));

export const emptyNotice = (context, view) => [
  paragraph("This corpus has no texts yet. ", !context.readOnly && NEEDS[view]),
  waysToTexts(context, view),
];

/** The button that leads out of a problem, by its code. */
function wayOut({ name: corpus, readOnly }, view, code) {
  if (["unknown_author", "author_not_found"].includes(code))
    return wayTo("See the authors", "corpus", { corpus });
  if (readOnly) return null;
  if (code === "untuned") return improveLink(corpus);
  const needsTexts = ["no_authors", "no_reference", "corpus_not_found", "too_few_texts"];
  return needsTexts.includes(code) ? addLink(corpus, view) : null;
}

/** For `catch`: throws the error again, with its way out. */
export const leadOut = (context, view) => (error) => {
  throw Object.assign(error, { wayOut: wayOut(context, view, error.code) });
};
