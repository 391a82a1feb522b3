// Who wrote this?

import { backgroundChoice } from "../ask/background.js";
import { textChoice, typedText, withReading } from "../ask/input.js";
import { authorsOption, cuesOption, numberOption, priorOption } from "../ask/options.js";
import { authorsIn, questionView, submitButton } from "../ask/question.js";
import { whenReady } from "../readiness.js";
import { actions } from "../ui/dom.js";
import { warningNotices } from "../ui/notices.js";
import { attributeFiles, explain } from "./requests.js";
import { manyResults, singleResult } from "./results.js";

const PLACEHOLDER = "Paste the text here, or drop files here: one or many.";
const PRIOR =
  "Before reading the text, how likely was it that the author is not among the candidates? Use 0 if the list is surely complete, and 50 or more if they are only some of those who could have written it.";

export function attributeView(context) {
  const chosen = () => view.submit();
  const input = textChoice("Text to attribute", PLACEHOLDER, { choose: "Choose files…", chosen });
  const background = backgroundChoice(context, () => view.forget(), { many: true });

  async function answer(run, work) {
    await whenReady(run, work);
    const { warnings } = await background.addTo(run, work);
    return [warningNotices(warnings), await attributed(run, work)];
  }

  async function attributed(run, work) {
    if (!input.files) return singleResult(run, await explain(run, typedText(input), work), work);
    const found = await attributeFiles(run, await input.files, work);
    const { results, warnings } = found;
    if (results.length === 0) throw new Error("The files hold no texts.");
    if (results.length > 1)
      return [warningNotices(warnings), await manyResults(run, results, work)];
    if (results[0].error) throw new Error(results[0].error.detail);
    return singleResult(run, withReading(await explain(run, results[0], work), found), work);
  }

  const view = questionView(context, {
    view: "attribute",
    title: "Who wrote this?",
    intro: (corpus) => [
      "The text is compared with the ",
      authorsIn(corpus),
      ", and is not stored.",
    ],
    input,
    fields: [input.box, background.element, actions(submitButton("Attribute"), input.controls)],
    options: [
      authorsOption("candidates", "Only these candidates", context.name),
      cuesOption(),
      priorOption("unknown_prior", "Prior for “somebody else” (%)", "25", PRIOR),
      numberOption("top", "Authors to list", { min: 1, placeholder: "10" }),
    ],
    answer,
  });
  return view;
}
