// Showing and saving answers. The service words and draws them, so they read the same everywhere.
//
// A `run` is `{ corpus, readOnly, options }`, and a result has its questioned text as `source.text`.

import { requestBlob } from "../api.js";
import { whenMeasured } from "../readiness.js";
import { actions, fill, parsed } from "../ui/dom.js";
import { figureButtons, saveButton } from "../ui/saving.js";
import { nextSteps } from "./next.js";

const FILES = {
  attribute: "attribution",
  verify: "verification",
  segment: "hands",
  group: "groups",
  evaluate: "evaluation",
};
const FIGURES = { hands: "chart of hands", tippett: "Tippett plot" };

/**
 * `slots` fill the places that the answer leaves for the page's own controls, and `others` join the
 * buttons that save it. `known` are the case's other texts, and `ofCorpus` is false if it used no
 * corpus. `complete(work)` gives the results for the report, if it is to have more than is shown.
 */
export async function showAnswer(question, run, results, work, more = {}) {
  const { slots, others, known = [], ofCorpus = true, complete } = more;
  const { corpus } = run;
  run.revision ??= results.find(({ error }) => !error)?.revision;

  function render(query, { signal }, shown = results) {
    const isReport = query.output === "html";
    const textOf = (source) => (isReport || shown.length === 1 ? source?.text : undefined);
    const json = {
      question,
      options: { ...run.options, background: undefined },
      of_corpus: ofCorpus,
      known: isReport ? known : [],
      results: shown.map(({ source, ...result }) => ({ text: textOf(source), ...result })),
    };
    return requestBlob("POST", "page/answer", { corpus, query, json, signal });
  }

  async function report(work) {
    const shown = await complete?.(work);
    if (["attribute", "segment"].includes(question)) await whenMeasured(run, work);
    work.progress("Writing the report…");
    return render({ output: "html" }, work, shown);
  }

  const savers = actions(
    saveButton("Save as CSV", `${FILES[question]}.csv`, (work) => render({ output: "csv" }, work)),
    others,
    question !== "evaluate" && saveButton("Save report", `${FILES[question]}.html`, report),
  );
  const width = Math.max(300, document.documentElement.clientWidth - 34);
  const element = await parsed(await render({ width }, work));
  fillSlots(element, { actions: savers, next: run.form && nextSteps(run.form, results), ...slots });
  for (const place of element.querySelectorAll("[data-figure]")) {
    const { figure } = place.dataset;
    const draw = (output, work) => render({ output, figure }, work);
    place.querySelector("figcaption").append(figureButtons(figure, draw, FIGURES[figure]));
  }
  // A column of the timeline leads to its stretch of the text.
  onChoice(element, ".stretch", "start", (offset) => {
    const spans = [...element.querySelectorAll(".passage > span")];
    const target = spans.findLast((span) => span.dataset.start <= offset);
    target?.setAttribute("tabindex", -1);
    target?.focus();
  });
  return element;
}

export function fillSlots(element, slots) {
  for (const slot of element.querySelectorAll("[data-slot]")) fill(slot, slots[slot.dataset.slot]);
}

/** Calls `act` with the number in the `data-` attribute of whatever is clicked that has one. */
export function onChoice(element, selector, name, act) {
  element.addEventListener("click", ({ target }) => {
    const chosen = target.closest(`${selector}[data-${name}]`);
    if (chosen) act(Number(chosen.dataset[name]));
  });
}
