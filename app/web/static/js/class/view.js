// Did each student write their essay?

import { request } from "../api.js";
import { fileChoice } from "../ask/input.js";
import { cuesOption, optionPanel } from "../ask/options.js";
import { uploadPanel } from "../corpus/upload.js";
import { readOnlyNotice } from "../guidance.js";
import { readingOptions, requireFiles } from "../reading.js";
import { linkTo, takeDraft } from "../route.js";
import { isSample, sampleButton, sampleNotice } from "../samples.js";
import { activity } from "../ui/activity.js";
import { disclosure, fill, h, hint, named, reveal } from "../ui/dom.js";
import { acceptDrops, formOf } from "../ui/files.js";
import { count } from "../ui/format.js";
import { classTable } from "./table.js";

const RATES = [1, 2, 5, 10, 20];
const DEFAULT_RATE = 2;
const EARLIER =
  "Add the earlier assignments of the whole class, as you downloaded them from Moodle, Canvas, Blackboard or Brightspace, and leave out the new one. Three for each student are much better than one. They stay in the corpus until you delete it, so keep a corpus for each class.";

/** The first step: the class's earlier work, which is the corpus. */
function earlierWork(context) {
  const state = h("div");
  const upload = !context.readOnly && uploadPanel({ ...context, stays: true });
  const adding = upload && disclosure("Add earlier assignments", hint(EARLIER), upload.element);
  if (upload) {
    acceptDrops(adding, (dropped) => {
      adding.open = true;
      upload.receive(dropped);
    });
  }

  function update({ name, texts, authors }) {
    const corpus = h("a", { href: linkTo("corpus", { corpus: name }) }, named(name));
    const held = `${count(texts, "earlier essay")} by ${count(authors, "student")}.`;
    if (texts > 0) return fill(state, h("p", {}, "The corpus ", corpus, ` holds ${held}`));
    if (adding) adding.open = true;
    return fill(state, !upload && readOnlyNotice("Adding the earlier assignments"));
  }

  const title = h("h2", {}, "1. The earlier assignments");
  return { element: h("section", {}, title, state, adding), update };
}

export function classView(context) {
  const [status, top, results] = [activity(), h("div"), h("div", { class: "results" })];
  const [earlier, reading] = [earlierWork(context), readingOptions()];
  const options = optionPanel([cuesOption()], reading.element);
  const renames = new Map();
  let stored = {};

  function chosen() {
    renames.clear();
    form.requestSubmit();
  }

  const choice = fileChoice("Choose the download…", { folders: true, chosen });
  const rate = h(
    "select",
    { onchange: () => choice.files && form.requestSubmit() },
    RATES.map((each) => h("option", { value: each, selected: each === DEFAULT_RATE }, `${each}%`)),
  );

  async function check(work) {
    if (!choice.files) throw new Error("Choose the new assignment’s download or folder first.");
    if (stored.texts === 0) throw new Error("Add the earlier assignments first.");
    const body = formOf(requireFiles(await choice.files));
    body.append("rename", [...renames].map((pair) => pair.join("=")).join("\n"));
    const query = { corpus: context.name, together: true, false_alarm_rate: rate.value / 100 };
    Object.assign(query, options.values(), reading.values());
    const answer = await request("POST", "verify/batch", { query, body, signal: work.signal });
    const table = await classTable(context.name, answer, rename, work);
    work.signal.throwIfAborted();
    reveal(fill(results, table));
  }

  function rename(file, student) {
    renames.set(file, student);
    form.requestSubmit();
  }

  function onsubmit(event) {
    event.preventDefault();
    fill(results);
    status.run("Checking the class…", check, { cancellable: true });
  }

  const form = h(
    "form",
    { onsubmit },
    h(
      "div",
      { class: "dropzone" },
      h("p", {}, "Drop its zip file or its folder here, as you downloaded it. It is not stored."),
      h("div", { class: "actions" }, choice.controls),
    ),
    h(
      "div",
      { class: "actions rate" },
      h("label", { class: "inline" }, h("span", {}, "Honest essays that may be flagged"), rate),
      h("button", { class: "primary" }, "Check the class"),
    ),
    hint("A higher share catches more essays by somebody else, and raises more false alarms."),
    options.element,
  );
  const step = h("section", {}, h("h2", {}, "2. The new assignment"), form);
  acceptDrops(step, choice.receive);
  const title = h("h1", {}, "Did each student write their essay?");
  const element = h("div", {}, title, top, earlier.element, step, status.element, results);

  function update(corpus) {
    // An answer must not stand beside earlier work that it did not see.
    const isStale = choice.files && stored.revision !== corpus.revision;
    stored = corpus;
    const offer = corpus.texts === 0 && !isSample(corpus.name) && sampleButton(context, "class");
    fill(top, sampleNotice(context, "class"), offer && h("div", { class: "actions" }, offer));
    earlier.update(corpus);
    const draft = takeDraft();
    if (draft) {
      rate.value = draft.rate;
      choice.receive(Promise.resolve(draft.files));
    } else if (isStale) form.requestSubmit();
  }

  return { element, update };
}
