// The answers of the Attribute view, with the page's own controls.

import { showHabit } from "../ask/concordance.js";
import { findings, followTimeline, onChoice } from "../ask/showing.js";
import { improveLink } from "../guidance.js";
import { handOver } from "../route.js";
import { activity } from "../ui/activity.js";
import { button, fill, h, named, reveal } from "../ui/dom.js";
import { explain } from "./requests.js";

const MOST_EXPLAINED = 100;

/** The question to ask next, where this one was not the right one. */
function advice({ corpus, readOnly }, { author, authors, warnings, source, evidence, text }) {
  const draft = { text: source?.text ?? evidence?.text ?? text ?? "", author };
  const ask = (view) => () => handOver(view, corpus, draft);
  const warns = (...codes) => warnings.some(({ code }) => codes.includes(code));
  return h(
    "div",
    { class: "actions" },
    authors === 1 &&
      button(["Ask whether ", named(author), " wrote it"], ask("verify"), { class: "primary" }),
    warns("several_hands") && button("See who wrote which part", ask("segment")),
    !readOnly && warns("untuned", "unsuited_tokens") && improveLink(corpus),
  );
}

/** The evidence for an answer that is shown, which must still be the answer. */
async function explainAgain(run, result, work) {
  const again = await explain(run, result, work);
  const gist = ({ revision, calibration, verdict }) =>
    JSON.stringify([revision, calibration, verdict]);
  if (gist(again) === gist(result)) return again;
  const detail = "This answer is out of date: the corpus has changed since it was given.";
  throw Object.assign(new Error(detail), { wayOut: button("Ask again", run.askAgain) });
}

/** One result, drawn again when the reader picks another rival. */
export async function singleResult(run, first, work, { saveable = true } = {}) {
  const [element, status] = [h("div"), activity()];
  const rivals = first.ranking.slice(1).map(({ author }) => h("option", { value: author }, author));
  const onchange = () =>
    status.run("Weighing…", async (work) => {
      const against = choice.value;
      choice.value = shown.evidence.against;
      const { evidence } = await explainAgain(run, first, { ...work, against });
      await draw({ ...first, evidence }, work);
      choice.focus();
    });
  const choice = h("select", { onchange }, rivals);
  const label = h("label", { class: "inline" }, h("span", {}, "Compare with"), choice);
  let shown;

  async function draw(result, work) {
    const found = findings("attribute", run, [result]);
    const slots = {
      advice: advice(run, result),
      actions: saveable && found.saveButtons(),
      rival: rivals.length > 1 && [label, status.element],
    };
    fill(element, await found.show(work, slots));
    shown = result;
    choice.value = result.evidence?.against;
  }

  onChoice(element, "button", "habit", (at) =>
    showHabit(run, shown.evidence.habits[at], shown.evidence),
  );
  await draw(first, work);
  return followTimeline(element);
}

export async function manyResults(run, results, work) {
  const [found, details] = [findings("attribute", run, results), activity()];
  const detailed = (result, work) =>
    result.source && !result.error ? explainAgain(run, result, work) : result;

  async function complete(work) {
    const [explained, most] = [[], Math.min(results.length, MOST_EXPLAINED)];
    for (const result of results.slice(0, most)) {
      work.progress("Gathering the evidence…", explained.length / most);
      explained.push(await detailed(result, work));
    }
    return [...explained, ...results.slice(most)];
  }

  const element = await found.show(work, { actions: found.saveButtons({ complete }) });
  onChoice(element, "button", "result", async (at) => {
    await details.run("Gathering the evidence…", async (work) =>
      singleResult(run, await detailed(results[at], work), work, { saveable: false }),
    );
    reveal(details.element);
  });
  return [element, details.element];
}
