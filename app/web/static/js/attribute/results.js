// The answers of the Attribute view, with the page's own controls.

import { showHabit } from "../ask/concordance.js";
import { onChoice, showAnswer } from "../ask/showing.js";
import { improveLink } from "../guidance.js";
import { handOver } from "../route.js";
import { activity } from "../ui/activity.js";
import { actions, button, h, named, reveal } from "../ui/dom.js";
import { inlineField, optionsOf } from "../ui/fields.js";
import { explain } from "./requests.js";

const MOST_EXPLAINED = 100;

/** The question to ask next, where this one was not the right one. */
function advice({ corpus, readOnly }, { author, authors, warnings, source, evidence, text }) {
  const draft = { text: source?.text ?? evidence?.text ?? text ?? "", author };
  const ask = (view) => () => handOver(view, corpus, draft);
  const warns = (...codes) => warnings.some(({ code }) => codes.includes(code));
  return actions(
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
  throw Object.assign(new Error(detail), {
    wayOut: button("Ask again", () => run.form.requestSubmit()),
  });
}

/** One result, drawn again when the reader picks another rival. `slots` overrule its own. */
export async function singleResult(run, result, work, slots) {
  const { ranking, evidence } = result;
  const [status, rivals] = [activity(), ranking.slice(1).map(({ author }) => author)];
  const choice = h("select", { onchange: () => status.run("Weighing…", weigh) }, optionsOf(rivals));
  choice.value = evidence?.against;

  async function weigh(work) {
    const against = choice.value;
    choice.value = evidence.against;
    const again = await explainAgain(run, result, { ...work, against });
    const redrawn = await singleResult(run, { ...result, evidence: again.evidence }, work, slots);
    element.replaceWith(redrawn);
    redrawn.querySelector("select").focus();
  }

  const rival = rivals.length > 1 && [inlineField("Compare with", choice), status.element];
  const filled = { advice: advice(run, result), rival, ...slots };
  const element = await showAnswer("attribute", run, [result], work, { slots: filled });
  onChoice(element, "button", "habit", (at) => showHabit(run, evidence.habits[at], evidence));
  return element;
}

export async function manyResults(run, results, work) {
  const details = activity();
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

  const element = await showAnswer("attribute", run, results, work, { complete });
  onChoice(element, "button", "result", async (at) => {
    await details.run("Gathering the evidence…", async (work) =>
      singleResult(run, await detailed(results[at], work), work, { actions: null }),
    );
    reveal(details.element);
  });
  return [element, details.element];
}
