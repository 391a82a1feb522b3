// Renaming, merging and deleting an author.

import { get, namedPath, request } from "../api.js";
import { goTo } from "../route.js";
import { authorInput } from "../suggestions.js";
import { ask } from "../ui/dialog.js";
import { actions, button, named, paragraph } from "../ui/dom.js";
import { field, textInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { retitleClashes } from "./titles.js";

const change = (corpus, { name }, method, json) =>
  request(method, namedPath("authors", name), { corpus, json });

const rename = (corpus, author) =>
  ask({
    title: ["Rename ", named(author.name)],
    body: field(
      "New name",
      textInput({ name: "name", value: author.name, required: true, onfocus: selectAll }),
    ),
    action: "Rename",
    async submit({ name }) {
      await change(corpus, author, "PATCH", { name }).catch((error) => {
        if (error.status !== 409) throw error;
        throw new Error("Another author has that name. To join the two, cancel and choose Merge.");
      });
      goTo("corpus", { corpus, author: name });
    },
  });

const selectAll = ({ target }) => target.select();

const merge = (corpus, author) =>
  ask({
    title: ["Merge ", named(author.name), " into another author"],
    body: [
      paragraph(
        `The other author takes over ${count(author.texts, "text")}. This cannot be undone. Where both have a text of one title, both are kept, and one gets a number.`,
      ),
      field("Merge into", authorInput(corpus, { name: "target", required: true })),
    ],
    action: "Merge",
    async submit({ target }) {
      // Looked up first, or a slip in the name would rename instead.
      const { name } = await get(namedPath("authors", target), { corpus });
      if (name === author.name) throw new Error("That is the same author. Choose another.");
      await retitleClashes(corpus, author.name, name);
      await change(corpus, author, "PATCH", { name, merge: true });
      goTo("corpus", { corpus, author: name });
    },
  });

const remove = (corpus, author) =>
  ask({
    title: ["Delete ", named(author.name), "?"],
    body: paragraph(`This removes the author and ${count(author.texts, "text")} for good.`),
    action: "Delete author",
    danger: true,
    submit: () => change(corpus, author, "DELETE").then(() => goTo("corpus", { corpus })),
  });

export const authorActions = (corpus, author) =>
  actions(
    button("Rename…", () => rename(corpus, author)),
    button("Merge…", () => merge(corpus, author)),
    button("Delete author…", () => remove(corpus, author)),
  );
