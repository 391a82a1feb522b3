import { emptyNotice, tuningSuggestion } from "../guidance.js";
import { readingOptions } from "../reading.js";
import { linkTo } from "../route.js";
import { SAMPLE, SAMPLE_NOTE, sampleText } from "../sample.js";
import { activity } from "../ui/activity.js";
import { button, fill, h, hint, named, reveal } from "../ui/dom.js";
import { acceptDrops, fileButton } from "../ui/files.js";
import { count } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { rankingOptions } from "./options.js";
import { attributeFiles, attributeUnreadFiles, explain } from "./requests.js";
import { manyResults, singleResult } from "./results.js";

export function attributeView(context) {
  const { name: corpus, version, readOnly } = context;
  const status = activity();
  const reading = readingOptions();
  const options = rankingOptions(corpus, reading.element);
  const intro = h("div");
  const suggestion = h("div");
  const results = h("div", { class: "results" });
  const chosen = h("span", { class: "hint" });
  let files = null; // The files last chosen, until the user types a text.
  const text = h("textarea", {
    rows: 7,
    dir: "auto",
    "aria-label": "Text to attribute",
    placeholder: "Paste the text here, or drop files here: one or many.",
    oninput: forgetFiles,
    onkeydown: (event) =>
      event.key === "Enter" && (event.ctrlKey || event.metaKey) && form.requestSubmit(),
  });

  function forgetFiles() {
    files = null;
    fill(chosen);
  }

  function receive(arriving) {
    files = arriving;
    form.requestSubmit();
  }

  async function answerText(run, { signal }) {
    if (!text.value.trim()) throw new Error("Paste a text or choose a file first.");
    return singleResult(run, await explain(run, { source: { text: text.value } }, { signal }));
  }

  async function answerFiles(run, work) {
    const found = await files;
    const what = found.length === 1 ? named(found[0].path) : count(found.length, "file");
    fill(chosen, "Chosen: ", what, " ", button("Clear", forgetFiles, { class: "link" }));
    const attribute = readOnly ? attributeUnreadFiles : attributeFiles;
    const { results: all, warnings } = await attribute(run, found, reading.values(), work);
    if (all.length !== 1) return [warningNotices(warnings), manyResults(run, all)];
    if (all[0].error) throw new Error(all[0].error.detail);
    const result = await explain(run, all[0], work);
    return singleResult(run, { ...result, warnings: [...warnings, ...result.warnings] });
  }

  function onsubmit(event) {
    event.preventDefault();
    const attribute = async (work) => {
      fill(results);
      const run = { corpus, version, options: options.values() };
      reveal(fill(results, await (files ? answerFiles : answerText)(run, work)));
    };
    status.run("Attributing…", attribute, { cancellable: true });
  }

  async function tryExample() {
    await status.run("Fetching the example…", async () => {
      text.value = await sampleText();
    });
    forgetFiles();
    if (text.value) form.requestSubmit();
  }

  const form = h(
    "form",
    { onsubmit },
    text,
    h(
      "div",
      { class: "actions" },
      h("button", { class: "primary" }, "Attribute"),
      fileButton("Choose files…", receive),
      corpus === SAMPLE && button("Use the example", tryExample),
      chosen,
    ),
    options.element,
  );
  const element = h(
    "div",
    {},
    h("h1", {}, "Who wrote this?"),
    intro,
    form,
    status.element,
    results,
    suggestion,
  );
  acceptDrops(element, receive);

  function update(summary, route) {
    const among = [
      "The text is compared with the ",
      count(summary.authors, "author"),
      " in ",
      h("em", {}, named(corpus)),
    ];
    form.hidden = summary.texts === 0;
    fill(
      intro,
      form.hidden
        ? emptyNotice(context)
        : hint(among, ", and is not stored. ", corpus === SAMPLE && SAMPLE_NOTE),
    );
    fill(suggestion, tuningSuggestion(context, summary));
    if ("example" in route) {
      history.replaceState(null, "", linkTo("attribute", { corpus }));
      tryExample();
    }
  }

  return { element, update };
}
