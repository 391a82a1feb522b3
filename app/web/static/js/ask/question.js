// The frame that the views of all four questions share.

import { emptyNotice, wayOut } from "../guidance.js";
import { takeDraft } from "../route.js";
import { sampleNotice } from "../samples.js";
import { activity } from "../ui/activity.js";
import { button, fill, h, hint, reveal } from "../ui/dom.js";
import { acceptDrops } from "../ui/files.js";
import { nextSteps } from "./next.js";

/**
 * `answer(run, work)` gives what to show. `accept(draft)` fills the form with what a sample or
 * another view has handed over. `intro(corpus)` says what the text is compared with.
 */
export function questionView(context, question) {
  const { view, title, intro, fields, action, controls, options, answer, accept } = question;
  const { name: corpus, readOnly } = context;
  const [status, top, results] = [activity(), h("div"), h("div", { class: "results" })];
  let revision = null; // Of the answer that is shown, if it used the corpus.

  function onsubmit(event) {
    event.preventDefault();
    const ask = async (work) => {
      fill(results);
      const run = { corpus, readOnly, options: options.values(), askAgain: submit };
      run.nextSteps = (shown) => nextSteps(form, shown);
      const shown = await answer(run, work).catch((error) => {
        throw Object.assign(error, { wayOut: wayOut(context, view, error.code) });
      });
      work.signal.throwIfAborted();
      reveal(fill(results, shown));
      revision = run.revision;
    };
    status.run("Working…", ask, { cancellable: true });
  }

  const submit = () => form.requestSubmit();

  /** An answer, or work on one, must not stand under a text that it is not about. */
  function forget() {
    status.show();
    fill(results);
  }

  const form = h(
    "form",
    { onsubmit },
    fields,
    h("div", { class: "actions" }, h("button", { class: "primary" }, action), controls),
    options.element,
  );
  const element = h("div", {}, h("h1", {}, title), top, form, status.element, results);
  acceptDrops(element, question.receive);

  function update(summary) {
    form.hidden = summary.texts === 0 && !question.needsNoCorpus;
    fill(
      top,
      sampleNotice(context, view),
      form.hidden ? emptyNotice(context, view) : hint(intro(summary)),
    );
    if (revision != null && revision !== summary.revision && results.hasChildNodes())
      status.show(
        h(
          "p",
          { class: "notice warning" },
          "The corpus has changed, so this answer may be out of date.",
        ),
        h("div", { class: "actions" }, button("Ask again", submit)),
      );
    question.update?.(summary);
    const draft = takeDraft();
    if (draft) {
      accept(draft);
      form.requestSubmit();
    }
  }

  return { element, update, submit, forget };
}
