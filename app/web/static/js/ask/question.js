// The course that all five questions share: a form, its options, the work, and then the answer.

import { emptyNotice, leadOut } from "../guidance.js";
import { takeDraft } from "../route.js";
import { sampleNotice } from "../samples.js";
import { activity } from "../ui/activity.js";
import { actions, button, fill, h, hint, named, reveal } from "../ui/dom.js";
import { acceptDrops } from "../ui/files.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { optionPanel } from "./options.js";

/**
 * `answer(run, work)` gives what to show. `run.options` has what the `options` are set to, and
 * `run.reading` how files are read. `outcome` is the place of the progress and of the answer.
 */
export function questionForm(context, { fields, options, answer, doing = "Working…" }) {
  const [status, results] = [activity(), h("div", { class: "results" })];
  const panel = optionPanel(options);
  const form = h("form", { onsubmit }, fields, panel.element);
  const submit = () => form.requestSubmit();
  let revision = null; // Of the answer that is shown, if it used the corpus.

  async function showOutcome(work) {
    fill(results);
    const run = { corpus: context.name, readOnly: context.readOnly, form, ...panel.values() };
    const shown = await answer(run, work);
    work.signal.throwIfAborted();
    reveal(fill(results, shown));
    revision = run.revision;
  }

  function onsubmit(event) {
    event.preventDefault();
    status.run(doing, showOutcome, { cancellable: true });
  }

  /** An answer, or work on one, must not stand under a text that it is not about. */
  function forget() {
    status.show();
    fill(results);
  }

  function warnIfStale(corpus) {
    if (revision == null || revision === corpus.revision || !results.hasChildNodes()) return;
    const warning = notice("warning", "The corpus has changed, so this answer may be out of date.");
    status.show(warning, actions(button("Ask again", submit)));
  }

  return { form, outcome: [status.element, results], submit, forget, warnIfStale };
}

export const submitButton = (label) => h("button", { class: "primary" }, label);

/**
 * A view that is one such form. Dropped files go to its `input`. `accept(draft)` fills the form with
 * what a sample or another view has handed over. `intro(corpus)` says what the text is compared with.
 */
export function questionView(context, question) {
  const { view, title, intro, input, accept = input.accept, needsNoCorpus } = question;
  const answer = (run, work) => question.answer(run, work).catch(leadOut(context, view));
  const course = questionForm(context, { ...question, answer });
  const { form, outcome, submit, forget } = course;
  const top = h("div");
  const element = h("div", {}, h("h1", {}, title), top, form, outcome);
  acceptDrops(element, input.receive);

  function update(corpus) {
    form.hidden = corpus.texts === 0 && !needsNoCorpus;
    const lead = form.hidden ? emptyNotice(context, view) : hint(intro(corpus));
    fill(top, sampleNotice(context, view), lead);
    course.warnIfStale(corpus);
    question.update?.(corpus);
    const draft = takeDraft();
    if (!draft) return;
    accept(draft);
    submit();
  }

  return { element, update, submit, forget };
}

/** For an intro: “4 authors in” the corpus. */
export const authorsIn = ({ authors, name }) => [
  `${count(authors, "author")} in `,
  h("em", {}, named(name)),
];
