// Who wrote this?

import { backgroundChoice } from "../ask/background.js";
import { fileChoice, textBox, typedText, withReading } from "../ask/input.js";
import {
  authorsOption,
  cuesOption,
  numberOption,
  optionPanel,
  priorOption,
} from "../ask/options.js";
import { questionView } from "../ask/question.js";
import { whenReady } from "../readiness.js";
import { readingOptions } from "../reading.js";
import { h, named } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { attributeFiles, attributeUnreadFiles, explain } from "./requests.js";
import { manyResults, singleResult } from "./results.js";

const PRIOR =
  "Before reading the text, how likely was it that the author is not among the candidates? Use 0 if the list is surely complete, and 50 or more if they are only some of those who could have written it.";

export function attributeView(context) {
  const reading = readingOptions();
  const choice = fileChoice("Choose files…", { chosen: () => view.submit() });
  const box = textBox(
    "Text to attribute",
    "Paste the text here, or drop files here: one or many.",
    choice,
  );

  const background = backgroundChoice(context, () => view.forget(), { many: true });

  async function answer(run, work) {
    await whenReady(run, work);
    const read = await background.addTo(run, reading.values(), work);
    return [warningNotices(read), await attributed(run, work)];
  }

  async function attributed(run, work) {
    if (!choice.files) return singleResult(run, await explain(run, typedText(box), work), work);
    const attribute = run.readOnly ? attributeUnreadFiles : attributeFiles;
    const found = await attribute(run, await choice.files, reading.values(), work);
    const { results, warnings } = found;
    if (results.length === 0) throw new Error("The files hold no texts.");
    if (results.length > 1)
      return [warningNotices(warnings), await manyResults(run, results, work)];
    if (results[0].error) throw new Error(results[0].error.detail);
    return singleResult(run, withReading(await explain(run, results[0], work), found), work);
  }

  const options = [
    authorsOption("candidates", "Only these candidates", context.name),
    cuesOption(),
    priorOption("unknown_prior", "Prior for “somebody else” (%)", "25", PRIOR),
    numberOption("top", "Authors to list", { min: 1, placeholder: "10" }),
  ];
  const view = questionView(context, {
    view: "attribute",
    title: "Who wrote this?",
    intro: ({ authors, name }) => [
      `The text is compared with the ${count(authors, "author")} in `,
      h("em", {}, named(name)),
      ", and is not stored.",
    ],
    fields: [box, background.element],
    action: "Attribute",
    controls: choice.controls,
    options: optionPanel(options, reading.element),
    receive: choice.receive,
    answer,
    accept({ text }) {
      choice.clear();
      box.value = text;
    },
  });
  return view;
}
