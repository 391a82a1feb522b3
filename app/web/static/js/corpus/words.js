// A corpus's table of word frequencies, and the words that are masked.

import { get, request, requestBlob } from "../api.js";
import { follow } from "../jobs.js";
import { workButton } from "../ui/activity.js";
import { ask } from "../ui/dialog.js";
import { actions, h, hint, section } from "../ui/dom.js";
import { field, inlineField, numberInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { saveButton } from "../ui/saving.js";

const MASKING =
  "Style, Delta, word markers and the frequencies never see these. Mask names or pronouns, and ask on style alone to see whether an answer holds without them.";

export const wordsIn = (typed) => typed.split(/[\s,]+/).filter(Boolean);

export function wordsPanel({ name: corpus, refresh }) {
  const words = numberInput({ min: 1, max: 10_000, placeholder: "100" });

  function frequencies({ signal }) {
    const query = { words: words.value, output: "csv" };
    return requestBlob("GET", "frequencies", { corpus, query, signal });
  }

  async function mask(work) {
    const { masked_words: before } = await get("settings", { corpus });
    const typed = h("textarea", { rows: 5, dir: "auto", spellcheck: "false" }, before.join(" "));
    const body = [field("Masked words", typed), hint(MASKING)];
    let json, answer;
    async function submit() {
      json = { masked_words: wordsIn(typed.value) };
      answer = await request("PATCH", "settings", { corpus, json });
    }
    if (!(await ask({ title: "Mask words", body, action: "Apply", submit }))) return null;
    if (answer.kind === "rebuild") await follow(answer, "Counting again…", work);
    refresh();
    return notice("done", `The corpus now masks ${count(json.masked_words.length, "word")}.`);
  }

  return section(
    "Words",
    hint("The table has each text’s rates of the commonest words, for a spreadsheet or for R."),
    actions(
      inlineField("Commonest words", words),
      saveButton("Save frequencies", "frequencies.csv", frequencies),
      workButton("Mask words…", "Masking…", mask),
    ),
  );
}
