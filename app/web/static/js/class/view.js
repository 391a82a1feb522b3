// Did each student write their essay?

import { request } from "../api.js";
import { fileChoice } from "../ask/input.js";
import { cuesOption } from "../ask/options.js";
import { questionForm, submitButton } from "../ask/question.js";
import { uploadPanel } from "../corpus/upload.js";
import { readOnlyNotice } from "../guidance.js";
import { requireFiles } from "../reading.js";
import { link, takeDraft } from "../route.js";
import { isSample, sampleButton, sampleNotice } from "../samples.js";
import { actions, disclosure, fill, h, hint, named, paragraph, section } from "../ui/dom.js";
import { inlineField, select } from "../ui/fields.js";
import { acceptDrops, dropzone, formOf } from "../ui/files.js";
import { count } from "../ui/format.js";
import { classTable } from "./table.js";

const RATES = { 1: "1%", 2: "2%", 5: "5%", 10: "10%", 20: "20%" };
const DEFAULT_RATE = 2;
const EARLIER =
  "Add the earlier assignments of the whole class, as you downloaded them from Moodle, Canvas, Blackboard or Brightspace, and leave out the new one. Three for each student are much better than one. They stay in the corpus until you delete it, so keep a corpus for each class.";

/** The first step: the class's earlier work, which is the corpus. */
function earlierWork(context) {
  const state = h("div");
  const upload = !context.readOnly && uploadPanel({ ...context, stays: true });
  const adding = upload && disclosure("Add earlier assignments", hint(EARLIER), upload.element);
  if (upload) acceptDrops(adding, upload.receive);

  function update({ name, texts, authors }) {
    const corpus = link(named(name), "corpus", { corpus: name });
    const held = `${count(texts, "earlier essay")} by ${count(authors, "student")}.`;
    if (texts > 0) return fill(state, paragraph("The corpus ", corpus, ` holds ${held}`));
    if (adding) adding.open = true;
    return fill(state, !upload && readOnlyNotice("Adding the earlier assignments"));
  }

  return { element: section("1. The earlier assignments", state, adding), update };
}

export function classView(context) {
  const [top, earlier, renames] = [h("div"), earlierWork(context), new Map()];
  const input = fileChoice("Choose the download…", { folders: true, chosen });
  const rate = select(RATES, { onchange: () => input.files && submit() });
  rate.value = DEFAULT_RATE;
  let stored = {};

  function chosen() {
    renames.clear();
    submit();
  }

  function rename(file, student) {
    renames.set(file, student);
    submit();
  }

  async function answer({ corpus, options, reading }, work) {
    if (!input.files) throw new Error("Choose the new assignment’s download or folder first.");
    if (stored.texts === 0) throw new Error("Add the earlier assignments first.");
    const body = formOf(requireFiles(await input.files));
    body.append("rename", [...renames].map((pair) => pair.join("=")).join("\n"));
    const query = { together: true, false_alarm_rate: rate.value / 100, ...options, ...reading };
    const found = await request("POST", "verify/batch", {
      corpus,
      query,
      body,
      signal: work.signal,
    });
    return classTable(corpus, found, rename, work);
  }

  const invitation =
    "Drop its zip file or its folder here, as you downloaded it. It is not stored.";
  const rateField = inlineField("Honest essays that may be flagged", rate);
  const { form, outcome, submit } = questionForm(context, {
    fields: [
      dropzone(paragraph(invitation), actions(input.controls)),
      h("div", { class: "actions rate" }, rateField, submitButton("Check the class")),
      hint("A higher share catches more essays by somebody else, and raises more false alarms."),
    ],
    options: [cuesOption()],
    doing: "Checking the class…",
    answer,
  });
  const step = acceptDrops(section("2. The new assignment", form), input.receive);
  const title = h("h1", {}, "Did each student write their essay?");
  const element = h("div", {}, title, top, earlier.element, step, outcome);

  function update(corpus) {
    // An answer must not stand beside earlier work that it did not see.
    const isStale = input.files && stored.revision !== corpus.revision;
    stored = corpus;
    const offer = corpus.texts === 0 && !isSample(corpus.name) && sampleButton(context, "class");
    fill(top, sampleNotice(context, "class"), offer && actions(offer));
    earlier.update(corpus);
    const draft = takeDraft();
    if (draft) {
      rate.value = draft.rate;
      input.receive(Promise.resolve(draft.files));
    } else if (isStale) submit();
  }

  return { element, update };
}
