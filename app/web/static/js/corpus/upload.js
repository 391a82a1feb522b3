// Adding texts: read the files, let the user correct the authors, then store all or nothing.

import { request } from "../api.js";
import { findCorpus } from "../corpora.js";
import { readFiles, readingOptions } from "../reading.js";
import { currentRoute, link } from "../route.js";
import { authorInput } from "../suggestions.js";
import { activity } from "../ui/activity.js";
import { ask } from "../ui/dialog.js";
import { actions, button, fill, h, hint, named, paragraph, reveal } from "../ui/dom.js";
import { checkbox, field, fieldRow, textInput } from "../ui/fields.js";
import { dropzone, fileButton } from "../ui/files.js";
import { count, number } from "../ui/format.js";
import { manualLink, notice, warningNotices } from "../ui/notices.js";
import { planView } from "./plan.js";
import { compareWithStored, getsNumber, settleTitles, storedTitles } from "./titles.js";

function outcome({ name: corpus, stays }, { added, replaced, unchanged, warnings }, numbered) {
  const parts = [
    `Added ${count(added, "text")}`,
    replaced > 0 && `replaced ${number(replaced)}`,
    unchanged > 0 && `left ${number(unchanged)} unchanged`,
  ];
  const { then } = currentRoute();
  const words = then ? "Go on to your question" : "Ask a question";
  const next = link(words, then ?? "home", { corpus });
  const kept =
    numbered.length > 0 &&
    `To keep texts of one title apart, ${numbered.length === 1 ? `one is now “${numbered[0].title}”` : `${number(numbered.length)} got a number`}. `;
  return [
    notice("done", parts.filter(Boolean).join(", "), ". ", kept, !stays && [next, "."]),
    warningNotices(warnings),
  ];
}

export function uploadPanel(context) {
  const { name: corpus, refresh } = context;
  const status = activity();
  const review = h("div");
  const again = button("Read the files again", () => read(files, edits));
  const reading = readingOptions({ labelled: true, again });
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
    const lineOf = ({ author, title, work, text }) =>
      `${JSON.stringify({ author, name: title || null, work: work || null, text })}\n`;
    const onUpload = (share) =>
      share < 1
        ? work?.progress(`Sending: ${Math.floor(100 * share)}%`, share)
        : work?.progress(`Storing ${count(texts.length, "text")} and learning the authors…`);
    const [query, body] = [{ format: "jsonl" }, new Blob(texts.map(lineOf))];
    const answer = await request("POST", "texts", { corpus, query, body, onUpload });
    if (isNew) await request("PATCH", "settings", { corpus, json: { auto_tune: true } });
    close();
    status.show(outcome(context, answer, texts.filter(getsNumber)));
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

  const paste = () =>
    ask({
      title: "Add a text by a known author",
      body: [
        fieldRow(
          field("Author", authorInput(corpus, { name: "author", required: true })),
          field("Title (optional)", textInput({ name: "name" })),
          field("Part of the work (optional)", textInput({ name: "work" })),
        ),
        field("Text", h("textarea", { name: "text", rows: 8, dir: "auto", required: true })),
        checkbox("Replace the author’s text of this title, if there is one", { name: "replace" }),
      ],
      action: "Add text",
      submit: (text) => store([text]),
    });

  const zone = dropzone(
    h("h2", {}, "Add known texts to ", h("em", {}, named(corpus))),
    paragraph(
      "Drop files, folders, a zip or a spreadsheet here. You review them before anything is stored.",
    ),
    actions(
      fileButton("Choose files…", receive),
      fileButton("Choose a folder…", receive, { folder: true }),
      button("Paste a text…", paste),
    ),
    hint(
      "Authors are taken from a folder for each, from file names like Austen_Emma.txt, or from a sheet’s author and text columns. Text, Word, PDF, HTML, TEI and EPUB files are read, and so are mailboxes, chats and class downloads.",
      manualLink("Adding texts"),
    ),
  );
  return { element: h("div", {}, zone, status.element, review), receive };
}
