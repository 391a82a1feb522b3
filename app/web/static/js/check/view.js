import { get, request } from "../api.js";
import { emptyNotice, readOnlyNotice } from "../guidance.js";
import { follow, isUnfinished } from "../jobs.js";
import { describeSettings } from "../result/settings.js";
import { activity } from "../ui/activity.js";
import { button, field, fill, h, hint, section } from "../ui/dom.js";
import { percent } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { evaluationView } from "./evaluation.js";

const METHODS = [
  ["Hold out each text in turn", { scheme: "leave-one-out" }],
  ["Hold out a tenth at a time", { scheme: "k-fold" }],
  ["Tune afresh for each tenth (slow, strictest)", { scheme: "k-fold", tune: "all" }],
];

function tuningView({ accuracy, baseline_accuracy, applied, warnings }) {
  const gain =
    accuracy > baseline_accuracy
      ? [
          "Tuning raised the accuracy from ",
          percent(baseline_accuracy, 1),
          " to ",
          h("strong", {}, percent(accuracy, 1)),
          ".",
        ]
      : [
          "Tuning found no gain in accuracy, which stands at ",
          h("strong", {}, percent(accuracy, 1)),
          ".",
        ];
  return [
    h("p", { class: "verdict" }, gain, !applied && " Its settings were not applied."),
    hint(
      "This figure is the best of many tries, so it flatters. For a fair one, run the check with the strictest method.",
    ),
    warningNotices(warnings),
  ];
}

/** Starts jobs of one kind, or takes up one that was started earlier, and shows the result. */
function jobPanel(corpus, { path, label, past, draw, finished }) {
  const status = activity();
  const watch = (begin) =>
    status.run(
      label,
      async (work) => {
        const job = await begin();
        const { result, created } = await follow(job, label, work);
        if (isUnfinished(job)) finished?.();
        const when = new Date(created).toLocaleString("en-GB", {
          dateStyle: "long",
          timeStyle: "short",
        });
        return h(
          "div",
          { class: "outcome" },
          hint(`${past} on ${when}, with the corpus as it was then.`),
          draw(result),
        );
      },
      { cancellable: true },
    );
  return {
    element: status.element,
    clear: () => status.show(),
    start(json) {
      watch(() => request("POST", path, { query: { corpus }, json }));
      status.element.scrollIntoView({ block: "nearest" });
    },
    resume: (job) => watch(() => job),
  };
}

export function checkView(context) {
  const { name: corpus, readOnly } = context;
  const evaluation = jobPanel(corpus, {
    path: "evaluations",
    label: "Checking…",
    past: "Checked",
    draw: (result) => evaluationView(corpus, result),
  });
  const tuning = jobPanel(corpus, {
    path: "tunings",
    label: "Trying settings…",
    past: "Tuned",
    draw: tuningView,
    finished() {
      evaluation.clear();
      context.refresh();
    },
  });
  const method = h(
    "select",
    {},
    METHODS.map(([label]) => h("option", {}, label)),
  );
  const state = h("p");
  const caution = hint(
    "The settings were tuned on these same texts, so only the strictest method gives a fair figure.",
  );
  const settings = activity();
  const obstacle = h("div");
  const run = () => evaluation.start(METHODS[method.selectedIndex][1]);
  const checking = section(
    "Check",
    h(
      "p",
      {},
      "Each known text is hidden from its author and attributed as if it were unsigned, to see how often the answer is right.",
    ),
    caution,
    field("Method", method),
    h("div", { class: "actions" }, button("Run the check", run, { class: "primary" })),
  );
  const improving = section(
    "Improve",
    state,
    settings.element,
    h(
      "div",
      { class: "actions" },
      button("Improve", () => tuning.start({})),
    ),
  );
  const panels = h(
    "div",
    {},
    h("div", { class: "pair cards" }, checking, improving),
    tuning.element,
    evaluation.element,
  );
  let resumed = false;

  async function load() {
    if (!resumed) {
      const { items } = await get("jobs", { corpus, limit: 1000 });
      const latest = (kind) =>
        items.find((job) => job.kind === kind && (isUnfinished(job) || job.status === "succeeded"));
      const [checked, tuned] = [latest("evaluation"), latest("tuning")];
      // A check from before a tuning describes settings that are no longer in use.
      const outdated =
        checked?.status === "succeeded" && tuned?.status === "succeeded" && checked.id < tuned.id;
      if (checked && !outdated) evaluation.resume(checked);
      if (tuned) tuning.resume(tuned);
      resumed = true;
    }
    return hint(describeSettings(await get("settings", { corpus })));
  }

  function update({ texts, tuned }) {
    panels.hidden = readOnly || texts === 0;
    fill(
      obstacle,
      readOnly ? readOnlyNotice("Checking a corpus") : texts === 0 && emptyNotice(context),
    );
    if (panels.hidden) return;
    caution.hidden = !tuned;
    state.textContent = tuned
      ? "This corpus is tuned. Tune it again after adding many texts."
      : "This corpus has not been tuned. Tuning tries many ways of reading the texts and keeps the best. " +
        "It can take minutes, and goes on if you leave this page.";
    settings.run("Loading…", load);
  }

  return {
    element: h("div", {}, h("h1", {}, "How reliable is this corpus?"), obstacle, panels),
    update,
  };
}
