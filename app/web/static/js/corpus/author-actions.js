import { get, namedPath, request } from "../api.js";
import { goTo } from "../route.js";
import { authorSuggestions } from "../suggestions.js";
import { ask, textInput } from "../ui/dialog.js";
import { button, field, h, named } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { keyOf, numbered, storedTitles } from "./titles.js";

/** Numbers those of an author's texts whose title the target has for another text. */
async function retitleClashes(corpus, source, target) {
  const stored = await storedTitles(corpus);
  const words = async ({ id }) => (await get(`texts/${id}`, { corpus })).text;
  for (const text of [...stored.values()].filter(({ author }) => author === source)) {
    const rival = stored.get(keyOf(target, text.name));
    if (!rival || (await words(rival)) === (await words(text))) continue;
    const isFree = (title) => [source, target].every((who) => !stored.has(keyOf(who, title)));
    const name = numbered(text.name, isFree);
    await request("PATCH", `texts/${text.id}`, { query: { corpus }, json: { name } });
    stored.set(keyOf(source, name), text);
  }
}

export function authorActions(corpus, author) {
  const texts = count(author.texts, "text");
  const change = (method, json) =>
    request(method, namedPath("authors", author.name), { query: { corpus }, json });
  const find = (name) => get(namedPath("authors", name), { corpus });

  async function rename() {
    const input = textInput({ value: author.name, required: true, onfocus: () => input.select() });
    const name = () => input.value.trim();
    async function submit() {
      try {
        await change("PATCH", { name: name() });
      } catch (error) {
        if (error.status !== 409) throw error;
        throw new Error("Another author has that name. To join the two, cancel and choose Merge.");
      }
    }
    const title = ["Rename ", named(author.name)];
    if (await ask({ title, body: field("New name", input), action: "Rename", submit }))
      goTo("corpus", { corpus, author: name() });
  }

  async function merge() {
    const suggestions = authorSuggestions(corpus);
    const input = textInput({ ...suggestions.properties, required: true });
    let target;
    const merged = await ask({
      title: ["Merge ", named(author.name), " into another author"],
      body: [
        h(
          "p",
          {},
          `The other author takes over ${texts}. This cannot be undone. Where both have a text of one title, both are kept, and one gets a number.`,
        ),
        field("Merge into", input),
        suggestions.element,
      ],
      action: "Merge",
      async submit() {
        // Looked up first, or a slip in the name would rename instead.
        target = await find(input.value.trim());
        if (target.name === author.name)
          throw new Error("That is the same author. Choose another.");
        await retitleClashes(corpus, author.name, target.name);
        await change("PATCH", { name: target.name, merge: true });
      },
    });
    if (merged) goTo("corpus", { corpus, author: target.name });
  }

  async function remove() {
    const deleted = await ask({
      title: ["Delete ", named(author.name), "?"],
      body: h("p", {}, `This removes the author and ${texts} for good.`),
      action: "Delete author",
      danger: true,
      submit: () => change("DELETE"),
    });
    if (deleted) goTo("corpus", { corpus });
  }

  return h(
    "div",
    { class: "actions" },
    button("Rename…", rename),
    button("Merge…", merge),
    button("Delete author…", remove),
  );
}
