// Who wrote which part?

import { backgroundChoice } from "../ask/background.js";
import { askAbout, oneText, textChoice, withReading } from "../ask/input.js";
import { authorsOption, cuesOption } from "../ask/options.js";
import { authorsIn, questionView, submitButton } from "../ask/question.js";
import { showAnswer } from "../ask/showing.js";
import { whenReady } from "../readiness.js";
import { actions } from "../ui/dom.js";
import { warningNotices } from "../ui/notices.js";

export function segmentView(context) {
  const input = textChoice("The joint text", "Paste the text here, or drop its file here.", {
    chosen: () => view.submit(),
  });
  const background = backgroundChoice(context, () => view.forget());

  async function answer(run, work) {
    const questioned = await oneText(input, run, work);
    await whenReady(run, work);
    const read = await background.addTo(run, work);
    work.progress("Looking for changes of hand…");
    const found = await askAbout("segment", run.corpus, questioned, run.options, work.signal);
    const result = withReading(found, questioned);
    return [warningNotices(read.warnings), await showAnswer("segment", run, [result], work)];
  }

  const view = questionView(context, {
    view: "segment",
    title: "Who wrote which part?",
    intro: (corpus) => [
      "Each part of the text is compared with the ",
      authorsIn(corpus),
      ". The text is not stored.",
    ],
    input,
    fields: [
      input.box,
      background.element,
      actions(submitButton("Find the hands"), input.controls),
    ],
    options: [authorsOption("candidates", "Only these candidates", context.name), cuesOption()],
    answer,
  });
  return view;
}
