// The first screen: the questions.

import { link } from "./route.js";
import { isSample, sampleButton } from "./samples.js";
import { actions, h, hint, paragraph, section } from "./ui/dom.js";

const QUESTIONS = {
  attribute: [
    "Who wrote this?",
    "Ranks several likely authors for an unsigned text, with each one’s chance and the habits behind it.",
    "Bring some texts by each candidate.",
  ],
  verify: [
    "Did this person write it?",
    "Weighs one person against other writers, and says how strong the evidence is and how often it misleads.",
    "Bring their writing, and that of five or more others.",
  ],
  segment: [
    "Who wrote which part?",
    "Finds where the hand changes in a joint or altered work, and charts it.",
    "Bring some texts by each likely hand.",
  ],
  group: [
    "Which texts go together?",
    "Sorts a pile of texts by likely author, as a tree and a map.",
    "Bring only the texts. They need no labels.",
  ],
  class: [
    "Did each student write their essay?",
    "Checks a whole class at once, flags copies and essays unlike the student’s own, and says how many false alarms to expect.",
    "Bring the new assignment and earlier ones, as you downloaded them.",
  ],
};

export function homeView(context) {
  const where = isSample(context.name) ? {} : { corpus: context.name };
  const card = ([view, [title, words, needs]]) => {
    const start = link("Start", view, where, { class: "button", "aria-label": `Start: ${title}` });
    const sample = sampleButton(context, view, title);
    return section(title, paragraph(words), hint(needs), actions(start, sample));
  };
  const element = h(
    "div",
    { class: "welcome" },
    h("h1", {}, "What do you want to find out?"),
    h("p", { class: "lead" }, "Each answer rests on habits of writing, and says how sure it is."),
    h("div", { class: "pair cards" }, Object.entries(QUESTIONS).map(card)),
    hint("The samples are model-written, and leave your own corpora alone."),
  );
  return { element, update() {} };
}
