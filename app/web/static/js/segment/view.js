// Who wrote which part?

import { backgroundChoice } from "../ask/background.js";
import { askAbout, fileChoice, oneText, textBox, withReading } from "../ask/input.js";
import { authorsOption, cuesOption, optionPanel } from "../ask/options.js";
import { questionView } from "../ask/question.js";
import { findings } from "../ask/showing.js";
import { whenReady } from "../readiness.js";
import { readingOptions } from "../reading.js";
import { h, named } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";

export function segmentView(context) {
  const reading = readingOptions();
  const choice = fileChoice("Choose a file…", { chosen: () => view.submit() });
  const box = textBox("The joint text", "Paste the text here, or drop its file here.", choice);

  const background = backgroundChoice(context, () => view.forget());

  async function answer(run, work) {
    const questioned = await oneText(context, box, choice, reading.values(), work);
    await whenReady(run, work);
    const read = await background.addTo(run, reading.values(), work);
    work.progress("Looking for changes of hand…");
    const found = await askAbout("segment", run.corpus, questioned, run.options, work.signal);
    const shown = findings("segment", run, [withReading(found, questioned)]);
    return [warningNotices(read), await shown.show(work, { actions: shown.saveButtons() })];
  }

  const options = [
    authorsOption("candidates", "Only these candidates", context.name),
    cuesOption(),
  ];
  const view = questionView(context, {
    view: "segment",
    title: "Who wrote which part?",
    intro: ({ authors, name }) => [
      `Each part of the text is compared with the ${count(authors, "author")} in `,
      h("em", {}, named(name)),
      ". The text is not stored.",
    ],
    fields: [box, background.element],
    action: "Find the hands",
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
