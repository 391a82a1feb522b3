// What to try next where an answer may rest on a kind of text or an edition, and not on an author.

import { actions, button, linkButton } from "../ui/dom.js";
import { notice } from "../ui/notices.js";

const OF_A_KIND = ["shared_kind", "unlike_corpus", "surface_cues", "outside_own_range"];
const ASK =
  "Is the questioned text of another kind than the known ones, such as a play beside prose or an essay beside emails? Then texts of its kind by other people make this answer safer.";

/** `results` are those that are shown. The buttons work the controls of the question's `form`. */
export function nextSteps(form, results) {
  const answers = results.filter(({ error }) => !error);
  const warns = (...codes) =>
    answers.some(({ warnings = [] }) => warnings.some(({ code }) => codes.includes(code)));
  const [cues, background] = ["[name=cues]", "[data-background]"].map((s) => form.querySelector(s));
  const isUnsure = ({ ranking }) => ranking?.[0].chance != null && ranking[0].chance < 0.65;
  const wantsOthers =
    background &&
    !answers.some((answer) => answer.background || answer.withheld === "near_duplicate") &&
    (warns(...OF_A_KIND) || answers.some(isUnsure));

  function readWords() {
    cues.value = "words";
    cues.dispatchEvent(new Event("change", { bubbles: true }));
    form.requestSubmit();
  }

  function addOthers() {
    background.open = true;
    background.querySelector("button").focus();
  }

  const offersWords = cues && warns("mixed_editions");
  return [
    offersWords && actions(button("Try words alone", readWords, { class: "primary" })),
    wantsOthers && notice("plain", ASK, " ", linkButton("Add such texts", addOthers)),
  ];
}
