// How reliable a corpus is. Only the latest measurement is shown, so that no two compete.

import { get } from "../api.js";
import { onChoice, showAnswer } from "../ask/showing.js";
import { findCorpus } from "../corpora.js";
import { readText } from "../corpus/texts.js";
import { emptyNotice, leadOut, readOnlyNotice } from "../guidance.js";
import { follow, isUnfinished, startJob } from "../jobs.js";
import { activity } from "../ui/activity.js";
import { actions, button, disclosure, fill, h, hint, paragraph, section } from "../ui/dom.js";
import { checkbox, field, optionsOf } from "../ui/fields.js";
import { dateOf } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { changeSettings, describeSettings, undoButton } from "./settings.js";

const METHODS = {
  "As Improve and the report do": { as_tuning: true },
  "Hold out each text or work in turn": { scheme: "leave-one-out" },
  "Hold out a tenth at a time": { scheme: "k-fold" },
  "On style alone (once tuned)": { as_tuning: true, cues: "style" },
  "On the words alone": { as_tuning: true, cues: "words" },
  "Tune afresh for each tenth (slow)": { scheme: "k-fold", tune: "all" },
};
const KINDS = {
  evaluation: { question: "evaluate", label: "Checking…", past: "Checked" },
  tuning: { question: "tune", label: "Trying settings…", past: "Tuned" },
};
const STALE =
  "The corpus has changed since, so these figures are out of date. Run the check again.";

export function checkView(context) {
  const { name: corpus, readOnly } = context;
  const [outcome, settings, obstacle, state] = [activity(), activity(), h("div"), h("p")];
  const stale = notice("warning", STALE);
  let resumed = false;
  let measured = null; // The revision of the figures that are shown.
  const markIfStale = (now) => (stale.hidden = measured === now?.revision);

  function undone() {
    outcome.show(
      notice("done", "The earlier settings are back, and the corpus will not tune itself."),
    );
    context.refresh();
  }

  function watch(kind, begin) {
    const { question, label, past } = KINDS[kind];
    const show = async (work) => {
      const begun = await begin();
      const { result, created } = await follow(begun, label, work).catch(leadOut(context));
      // A check may have waited for a tuning, too.
      if (isUnfinished(begun)) context.refresh();
      const view = await showAnswer(question, { corpus }, [result], work);
      const tested = (id) => result.texts.find((text) => text.id === id);
      onChoice(view, "button", "text", (id) => readText(corpus, tested(id)));
      measured = result.revision;
      markIfStale(await findCorpus(corpus));
      return h("div", { class: "outcome" }, stale, hint(`${past} on ${dateOf(created)}.`), view);
    };
    outcome.run(label, show, { cancellable: true });
  }

  /** A job that is under way goes on, and this one waits its turn. */
  function start(kind, json) {
    resumed = true;
    watch(kind, () => startJob(kind, corpus, json));
    outcome.element.scrollIntoView({ block: "nearest" });
  }

  /** Takes up the latest job, unless the settings were changed after it. */
  function resume(jobs, tuned) {
    const job = jobs.find(
      (job) => job.kind !== "calibration" && (isUnfinished(job) || job.status === "succeeded"),
    );
    const wasUndone = job?.kind === "tuning" && !isUnfinished(job) && !tuned;
    if (job && Object.hasOwn(KINDS, job.kind) && !wasUndone) watch(job.kind, () => job);
  }

  async function loadSettings(tuned) {
    const { items: jobs } = await get("jobs", { corpus, limit: 1000 });
    if (!resumed) resume(jobs, tuned);
    resumed = true;
    const current = await get("settings", { corpus });
    const saving = activity();
    const onchange = ({ target }) =>
      saving.run("Saving…", (work) => changeSettings(corpus, { auto_tune: target.checked }, work));
    return [
      checkbox("Tune by itself when many texts change", { checked: current.auto_tune, onchange }),
      saving.element,
      disclosure("Its settings", hint(describeSettings(current))),
      tuned && (await undoButton(corpus, jobs, current, undone)),
    ];
  }

  const method = h("select", {}, optionsOf(Object.keys(METHODS)));
  const check = () => start("evaluation", METHODS[method.value]);
  const checking = section(
    "Check",
    paragraph(
      "Each known text is hidden from its author and attributed as if it were unsigned, to see how often the answer is right.",
    ),
    field("Method", method),
    actions(button("Run the check", check, { class: "primary" })),
  );
  const improve = button("Improve", () => start("tuning"));
  const improving = section("Improve", state, settings.element, actions(improve));
  const cards = h("div", { class: "pair cards" }, checking, improving);
  const panels = h("div", {}, cards, outcome.element);

  function update(summary) {
    const { texts, tuned } = summary;
    markIfStale(summary);
    panels.hidden = readOnly || texts === 0;
    if (readOnly) return fill(obstacle, readOnlyNotice("Checking a corpus"));
    fill(obstacle, texts === 0 && emptyNotice(context));
    if (texts === 0) return;
    state.textContent = tuned
      ? "This corpus is tuned. Tune it again after adding many texts."
      : "This corpus has not been tuned. Tuning tries many ways of reading the texts and keeps the best. " +
        "It can take minutes, goes on if you leave this page, and can be undone.";
    settings.run("Loading…", () => loadSettings(tuned));
  }

  const title = h("h1", {}, "How reliable is this corpus?");
  return { element: h("div", {}, title, obstacle, panels), update };
}
