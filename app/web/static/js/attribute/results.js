import { overview } from "../result/overview.js";
import { resultView } from "../result/result.js";
import { activity } from "../ui/activity.js";
import { fill, h, reveal } from "../ui/dom.js";
import { explain } from "./requests.js";
import { saveButtons } from "./saving.js";

/** One result, drawn again when the reader picks another rival. */
export function singleResult(run, first, { saveable = true } = {}) {
  const element = h("div");
  const status = activity();
  const rivals =
    first.ranking?.slice(1).map(({ author }) => h("option", { value: author }, author)) ?? [];
  const onchange = () =>
    status.run("Weighing…", async ({ signal }) => {
      draw(await explain(run, first, { against: choice.value, signal }));
      choice.focus();
    });
  const choice = h("select", { onchange }, rivals);
  const rivalChoice =
    rivals.length > 1 &&
    h(
      "div",
      {},
      h("label", { class: "inline" }, h("span", {}, "Compare with"), choice),
      status.element,
    );

  function draw(result) {
    choice.value = result.evidence?.against;
    fill(
      element,
      resultView(result, run, { actions: saveable && saveButtons(run, [result]), rivalChoice }),
    );
  }

  draw(first);
  return element;
}

export function manyResults(run, results) {
  const details = activity();
  async function open(result) {
    await details.run("Gathering the evidence…", async ({ signal }) => {
      const explained = result.source ? await explain(run, result, { signal }) : result;
      return singleResult(run, explained, { saveable: false });
    });
    reveal(details.element);
  }
  return [overview(results, open), saveButtons(run, results), details.element];
}
