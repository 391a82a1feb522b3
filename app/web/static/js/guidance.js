// What to do next, wherever a view cannot do its best yet.

import { linkTo } from "./route.js";
import { sampleButton } from "./samples.js";
import { h } from "./ui/dom.js";

const NEEDS = {
  attribute: "First add some texts by each candidate, of the same kind as the text in question.",
  verify:
    "First add texts by people who could have written it, such as a class or a set of colleagues: at least five besides the person in question, with two texts each.",
  segment: "First add some texts by each author who may have had a hand in the work.",
};

export const readOnlyNotice = (what) =>
  h(
    "p",
    { class: "notice" },
    `Your key can ask questions and list authors. ${what} needs a key with full rights.`,
  );

/** `view` is the question that needs the texts, to which the upload then leads back. */
function addLink(corpus, view) {
  const href = linkTo("corpus", { corpus, ...(view && { then: view }) });
  return h("a", { class: "button", href }, "Add known texts");
}

export function emptyNotice(context, view) {
  const add = addLink(context.name, view);
  return [
    h("p", {}, "This corpus has no texts yet. ", !context.readOnly && NEEDS[view]),
    !context.readOnly && h("div", { class: "actions" }, add, view && sampleButton(context, view)),
  ];
}

export const improveLink = (corpus) =>
  h("a", { class: "button", href: linkTo("check", { corpus }) }, "Check and improve the corpus");

/** The button that leads out of a problem, by its code. */
export function wayOut({ name: corpus, readOnly }, view, code) {
  if (["unknown_author", "author_not_found"].includes(code))
    return h("a", { class: "button", href: linkTo("corpus", { corpus }) }, "See the authors");
  if (readOnly) return null;
  if (code === "untuned") return improveLink(corpus);
  const needsTexts = ["no_authors", "no_reference", "corpus_not_found", "too_few_texts"];
  return needsTexts.includes(code) ? addLink(corpus, view) : null;
}
