// A corpus's table of word frequencies, and the words that are masked.

import { get, request, requestBlob } from "../api.js";
import { follow } from "../jobs.js";
import { activity } from "../ui/activity.js";
import { ask } from "../ui/dialog.js";
import { button, field, h, hint, section } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { count } from "../ui/format.js";
import { doneNotice } from "../ui/notices.js";

export const wordsIn = (typed) => typed.split(/[\s,]+/).filter(Boolean);

export function wordsPanel({ name: corpus, refresh }) {
  const status = activity();
  const words = h("input", { type: "number", min: 1, max: 10_000, placeholder: "100" });

  async function saveTable({ signal }) {
    const query = { corpus, words: words.value, output: "csv" };
    download("frequencies.csv", await requestBlob("GET", "frequencies", { query, signal }));
  }

  async function mask(work) {
    const { masked_words: before } = await get("settings", { corpus });
    const typed = h("textarea", { rows: 5, dir: "auto", spellcheck: "false" }, before.join(" "));
    const body = [
      field("Masked words", typed),
      hint(
        "Style, Delta, word markers and the frequencies never see these. Mask names or pronouns, and ask on style alone to see whether an answer holds without them.",
      ),
    ];
    if (!(await ask({ title: "Mask words", body, action: "Apply" }))) return null;
    const json = { masked_words: wordsIn(typed.value) };
    const answer = await request("PATCH", "settings", { query: { corpus }, json });
    if (answer.status) await follow(answer, "Counting again…", work);
    refresh();
    return doneNotice(`The corpus now masks ${count(json.masked_words.length, "word")}.`);
  }

  return section(
    "Words",
    hint("The table has each text’s rates of the commonest words, for a spreadsheet or for R."),
    h(
      "div",
      { class: "actions" },
      h("label", { class: "inline" }, h("span", {}, "Commonest words"), words),
      button("Save frequencies", () => status.run("Counting…", saveTable, { cancellable: true })),
      button("Mask words…", () => status.run("Masking…", mask, { exclusive: true })),
    ),
    status.element,
  );
}
