// How reliable a corpus is. Only the latest measurement is shown, so that no two compete.

import { get, request } from "../api.js";
import { findings, onChoice } from "../ask/showing.js";
import { findCorpus } from "../corpora.js";
import { readText } from "../corpus/texts.js";
import { emptyNotice, readOnlyNotice, wayOut } from "../guidance.js";
import { follow, isUnfinished } from "../jobs.js";
import { activity } from "../ui/activity.js";
import { button, disclosure, field, fill, h, hint, section } from "../ui/dom.js";
import { dateOf } from "../ui/format.js";
import { doneNotice } from "../ui/notices.js";
import { describeSettings } from "./settings.js";
import { changeSettings, undoButton } from "./tuning.js";

const METHODS = [
  ["As Improve and the report do", { as_tuning: true }],
  ["Hold out each text or work in turn", { scheme: "leave-one-out" }],
  ["Hold out a tenth at a time", { scheme: "k-fold" }],
  ["On style alone (once tuned)", { as_tuning: true, cues: "style" }],
  ["On the words alone", { as_tuning: true, cues: "words" }],
  ["Tune afresh for each tenth (slow)", { scheme: "k-fold", tune: "all" }],
];
const KINDS = {
  evaluation: { question: "evaluate", label: "Checking…", past: "Checked" },
  tuning: { question: "tune", label: "Trying settings…", past: "Tuned" },
};

export function checkView(context) {
  const { name: corpus, readOnly } = context;
  const [outcome, settings, obstacle, state] = [activity(), activity(), h("div"), h("p")];
  const stale = h(
    "p",
    { class: "notice warning", hidden: true },
    "The corpus has changed since, so these figures are out of date. Run the check again.",
  );
  let resumed = false;
  let measured = null; // The revision of the figures that are shown.
  const markIfStale = (now) => (stale.hidden = measured === now?.revision);

  function undone() {
    outcome.show(doneNotice("The earlier settings are back, and the corpus will not tune itself."));
    context.refresh();
  }

  function watch(kind, begin) {
    const { question, label, past } = KINDS[kind];
    const show = async (work) => {
      const begun = await begin();
      const { result, created } = await follow(begun, label, work).catch((error) => {
        throw Object.assign(error, { wayOut: wayOut(context, null, error.code) });
      });
      // A check may have waited for a tuning, too.
      if (isUnfinished(begun)) context.refresh();
      const found = findings(question, { corpus }, [result]);
      const view = await found.show(work, { actions: found.saveButtons() });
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
    watch(kind, () => request("POST", `${kind}s`, { query: { corpus }, json }));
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
    const onchange = () =>
      saving.run("Saving…", (work) => changeSettings(corpus, { auto_tune: box.checked }, work));
    const box = h("input", { type: "checkbox", checked: current.auto_tune, onchange });
    return [
      h("label", { class: "inline" }, box, "Tune by itself when many texts change"),
      saving.element,
      disclosure("Its settings", hint(describeSettings(current))),
      tuned && (await undoButton(corpus, jobs, current, undone)),
    ];
  }

  const method = h(
    "select",
    {},
    METHODS.map(([label]) => h("option", {}, label)),
  );
  const check = () => start("evaluation", METHODS[method.selectedIndex][1]);
  const checking = section(
    "Check",
    h(
      "p",
      {},
      "Each known text is hidden from its author and attributed as if it were unsigned, to see how often the answer is right.",
    ),
    field("Method", method),
    h("div", { class: "actions" }, button("Run the check", check, { class: "primary" })),
  );
  const improving = section(
    "Improve",
    state,
    settings.element,
    h(
      "div",
      { class: "actions" },
      button("Improve", () => start("tuning", {})),
    ),
  );
  const panels = h(
    "div",
    {},
    h("div", { class: "pair cards" }, checking, improving),
    outcome.element,
  );

  function update(summary) {
    const { texts, tuned } = summary;
    markIfStale(summary);
    panels.hidden = readOnly || texts === 0;
    fill(
      obstacle,
      readOnly ? readOnlyNotice("Checking a corpus") : texts === 0 && emptyNotice(context),
    );
    if (panels.hidden) return;
    state.textContent = tuned
      ? "This corpus is tuned. Tune it again after adding many texts."
      : "This corpus has not been tuned. Tuning tries many ways of reading the texts and keeps the best. " +
        "It can take minutes, goes on if you leave this page, and can be undone.";
    settings.run("Loading…", () => loadSettings(tuned));
  }

  return {
    element: h("div", {}, h("h1", {}, "How reliable is this corpus?"), obstacle, panels),
    update,
  };
}
