// Adding texts: read the files, let the user correct the authors, then store all or nothing.

import { request } from "../api.js";
import { findCorpus } from "../corpora.js";
import { readFiles, readingOptions } from "../reading.js";
import { currentRoute, linkTo } from "../route.js";
import { authorSuggestions } from "../suggestions.js";
import { activity } from "../ui/activity.js";
import { ask, textInput } from "../ui/dialog.js";
import { button, field, fill, h, hint, manualLink, named, reveal } from "../ui/dom.js";
import { fileButton } from "../ui/files.js";
import { count, number } from "../ui/format.js";
import { doneNotice, warningNotices } from "../ui/notices.js";
import { planView } from "./plan.js";
import { compareWithStored, settleTitles, storedTitles } from "./titles.js";

function outcome({ name: corpus, stays }, { added, replaced, unchanged, warnings }, numbered) {
  const parts = [
    `Added ${count(added, "text")}`,
    replaced > 0 && `replaced ${number(replaced)}`,
    unchanged > 0 && `left ${number(unchanged)} unchanged`,
  ];
  const { then } = currentRoute();
  const words = then ? "Go on to your question" : "Ask a question";
  const next = h("a", { href: linkTo(then ?? "home", { corpus }) }, words);
  const kept =
    numbered.length > 0 &&
    `To keep texts of one title apart, ${numbered.length === 1 ? `one is now “${numbered[0].title}”` : `${number(numbered.length)} got a number`}. `;
  return [
    doneNotice(parts.filter(Boolean).join(", "), ". ", kept, !stays && [next, "."]),
    warningNotices(warnings),
  ];
}

export function uploadPanel(context) {
  const { name: corpus, refresh } = context;
  const status = activity();
  const review = h("div");
  const reading = readingOptions({
    labelled: true,
    again: button("Read the files again", () => read(files, edits)),
  });
  let files, edits;
  let storing = false;

  function close() {
    files = null;
    reading.reset();
    fill(review);
    zone.hidden = false;
  }

  async function store(texts, work) {
    storing = true;
    await send(texts, work).finally(() => (storing = false));
    await refresh();
    reveal(status.element);
  }

  async function send(texts, work) {
    // `default` is always listed, so it counts as new while it is empty.
    const listed = await findCorpus(corpus);
    const isNew = !listed || (corpus === "default" && listed.texts === 0);
    // Another tab may have added texts since the preview.
    const stored = await storedTitles(corpus);
    await compareWithStored(corpus, texts, stored);
    settleTitles(texts, stored);
    const lines = texts.map(
      ({ author, title, work, text }) => `${JSON.stringify({ author, name: title, work, text })}\n`,
    );
    const onUpload = (share) =>
      share < 1
        ? work?.progress(`Sending: ${Math.floor(100 * share)}%`, share)
        : work?.progress(`Storing ${count(texts.length, "text")} and learning the authors…`);
    const answer = await request("POST", "texts", {
      query: { corpus, format: "jsonl" },
      body: new Blob(lines),
      onUpload,
    });
    if (isNew) await request("PATCH", "settings", { query: { corpus }, json: { auto_tune: true } });
    close();
    status.show(
      outcome(
        context,
        answer,
        texts.filter(({ clash, title, name }) => clash && title !== name),
      ),
    );
  }

  function read(arriving, kept) {
    const look = async (work) => {
      const found = await readFiles(await arriving, reading.values(), work);
      const stored = await storedTitles(corpus);
      await compareWithStored(corpus, found.texts, stored);
      work.signal.throwIfAborted();
      [files, edits] = [arriving, kept];
      zone.hidden = true;
      const tools = { stored, edits, store, discard, options: reading.element };
      reveal(fill(review, planView(corpus, found, tools)));
    };
    status.run("Looking through the files…", look, { cancellable: true });
  }

  function discard() {
    status.show();
    close();
  }

  /** Files that come while others are stored would take the place of that outcome. */
  const receive = (arriving) => storing || read(arriving, new Map());

  function paste() {
    const suggestions = authorSuggestions(corpus);
    const author = textInput({ ...suggestions.properties, required: true });
    const name = textInput();
    const work = textInput();
    const text = h("textarea", { rows: 8, dir: "auto", required: true });
    const replace = h("input", { type: "checkbox" });
    ask({
      title: "Add a text by a known author",
      body: [
        h(
          "div",
          { class: "fields" },
          field("Author", author),
          field("Title (optional)", name),
          field("Part of the work (optional)", work),
        ),
        field("Text", text),
        h(
          "label",
          { class: "inline" },
          replace,
          "Replace the author’s text of this title, if there is one",
        ),
        suggestions.element,
      ],
      action: "Add text",
      submit: () =>
        store([
          {
            author: author.value,
            name: name.value.trim() || null,
            work: work.value.trim() || null,
            text: text.value,
            replace: replace.checked,
          },
        ]),
    });
  }

  const zone = h(
    "div",
    { class: "dropzone" },
    h("h2", {}, "Add known texts to ", h("em", {}, named(corpus))),
    h(
      "p",
      {},
      "Drop files, folders, a zip or a spreadsheet here. You review them before anything is stored.",
    ),
    h(
      "div",
      { class: "actions" },
      fileButton("Choose files…", receive),
      fileButton("Choose a folder…", receive, { folder: true }),
      button("Paste a text…", paste),
    ),
    hint(
      "Authors are taken from a folder for each, from file names like Austen_Emma.txt, or from a sheet’s author and text columns. Text, Word, PDF, HTML, TEI and EPUB files are read, and so are mailboxes, chats and class downloads.",
      manualLink("Adding texts"),
    ),
  );
  return { element: h("div", { class: "upload" }, zone, status.element, review), receive };
}
