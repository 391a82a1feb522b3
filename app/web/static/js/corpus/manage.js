// Making, exporting and deleting a corpus.

import { namedPath, request, requestBlob } from "../api.js";
import { goTo, startAfresh } from "../route.js";
import { ask } from "../ui/dialog.js";
import { actions, button, hint, named, paragraph } from "../ui/dom.js";
import { field, textInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { saveButton } from "../ui/saving.js";

const newCorpus = () =>
  ask({
    title: "New corpus",
    body: [
      field("Name", textInput({ name: "corpus", required: true })),
      hint("Corpora never affect each other. This one is kept once you add a text to it."),
    ],
    action: "Create",
    async submit({ corpus }) {
      // A preview stores nothing, but refuses a name that an upload would.
      await request("POST", "texts/preview", { corpus, body: "text" });
      goTo("corpus", { corpus });
    },
  });

const deleteCorpus = ({ name, texts }) =>
  ask({
    title: ["Delete the corpus ", named(name), "?"],
    body: paragraph(
      `This removes its ${count(texts, "text")} and its settings for good. Export it first to keep the texts.`,
    ),
    action: "Delete corpus",
    danger: true,
    async submit() {
      await request("DELETE", namedPath("corpora", name));
      startAfresh("corpus"); // None of its results may stay in the other views.
    },
  });

export function corpusActions(summary) {
  const { name: corpus, texts } = summary;
  const lines = ({ signal }) => requestBlob("GET", "export", { corpus, signal });
  return actions(
    button("New corpus…", newCorpus),
    texts > 0 && saveButton("Export", `${corpus}.jsonl`, lines),
    texts > 0 && button("Delete corpus…", () => deleteCorpus(summary)),
  );
}
