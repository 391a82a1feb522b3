// Showing and saving answers. The service words and draws them, so they read the same everywhere.
//
// A `run` is `{ corpus, readOnly, options }`, and a result has its questioned text as `source.text`.

import { get, request, requestBlob } from "../api.js";
import { follow } from "../jobs.js";
import { activity } from "../ui/activity.js";
import { button, fill, h, parsed } from "../ui/dom.js";
import { download, figureButtons } from "../ui/saving.js";

const FILES = {
  attribute: "attribution",
  verify: "verification",
  segment: "hands",
  group: "groups",
  evaluate: "evaluation",
};
const FIGURES = { hands: "chart of hands", tippett: "Tippett plot" };
// A larger corpus takes too long to measure unasked.
const MOST_MEASURED_TEXTS = 3000;

/** `known` are the case's other texts, and `ofCorpus` is false if it used no corpus. */
export function findings(question, run, results, { known = [], ofCorpus = true } = {}) {
  const { corpus, options } = run;
  run.revision ??= results.find(({ error }) => !error)?.revision;
  const render = (query, { signal } = {}, shown = results) => {
    const isReport = query.output === "html";
    const withText = isReport || shown.length === 1;
    const json = {
      question,
      options: { ...options, background: undefined },
      of_corpus: ofCorpus,
      known: isReport ? known : [],
      results: shown.map(({ source, ...result }) => ({
        text: withText ? source?.text : undefined,
        ...result,
      })),
    };
    return requestBlob("POST", "page/answer", { query: { corpus, ...query }, json, signal });
  };
  const save = async (name, query, work, shown) =>
    download(`${name}.${query.output}`, await render(query, work, shown));

  /** `slots` fill the places that the answer leaves for the page's own controls. */
  async function show(work, slots = {}) {
    const width = Math.max(300, document.documentElement.clientWidth - 34);
    const element = h("div", {}, parsed(await (await render({ width }, work)).text()));
    for (const slot of element.querySelectorAll("[data-slot]"))
      fill(slot, slots[slot.dataset.slot]);
    // They follow the warnings that call for them, and stand before the caveat.
    const next = h("div", {}, run.nextSteps?.(results));
    if (next.hasChildNodes()) element.querySelector(".heading")?.before(next);
    for (const place of element.querySelectorAll("[data-figure]")) {
      const { figure } = place.dataset;
      const draw = (output, work) => render({ output, figure }, work);
      const savers = figureButtons(figure, draw, FIGURES[figure]);
      place.querySelector("figcaption").append(savers);
    }
    return element;
  }

  /** `complete(work)` gives the results for the report, if it is to have more than is shown. */
  function saveButtons({ complete, others } = {}) {
    const status = activity();
    const saver = (label, work) =>
      button(label, () => status.run("Saving…", work, { cancellable: true }));
    const table = (work) => save(FILES[question], { output: "csv" }, work);
    async function report(work) {
      const shown = await complete?.(work);
      if (["attribute", "segment"].includes(question) && !run.readOnly) await measure(corpus, work);
      work.progress("Writing the report…");
      await save(FILES[question], { output: "html" }, work, shown);
    }
    return h(
      "div",
      { class: "actions" },
      saver("Save as CSV", table),
      others,
      question !== "evaluate" && saver("Save report", report),
      status.element,
    );
  }

  return { show, saveButtons };
}

/** Calls `act` with the number in the `data-` attribute of whatever is clicked that has one. */
export function onChoice(element, selector, name, act) {
  element.addEventListener("click", ({ target }) => {
    const chosen = target.closest(`${selector}[data-${name}]`);
    if (chosen) act(Number(chosen.dataset[name]));
  });
}

/** A column of the timeline leads to its stretch of the text. */
export function followTimeline(element) {
  onChoice(element, ".stretch", "start", (offset) => {
    const spans = [...element.querySelectorAll(".passage > span")];
    const target = spans.findLast((span) => span.dataset.start <= offset);
    target?.setAttribute("tabindex", -1);
    target?.focus();
  });
  return element;
}

async function measure(corpus, work) {
  const { evaluation, total } = await get("provenance", { corpus, limit: 0 });
  if (evaluation?.as_tuning || total > MOST_MEASURED_TEXTS) return;
  try {
    const job = await request("POST", "evaluations", {
      query: { corpus },
      json: { as_tuning: true },
    });
    await follow(job, "Measuring the corpus…", work);
  } catch (error) {
    // The report then says that the corpus was not measured.
    if (error.name === "AbortError") throw error;
  }
}
