// One field has the focus at a time, so they all share a list of suggestions.

import { get } from "./api.js";
import { wasListed } from "./corpora.js";
import { fill, h } from "./ui/dom.js";
import { optionsOf, textInput } from "./ui/fields.js";

const suggestions = document.body.appendChild(h("datalist", { id: "authors" }));
let latest = 0;

/** A field that offers the corpus's authors as one types. */
export function authorInput(corpus, properties) {
  async function suggest({ type, target }) {
    const ticket = ++latest;
    if (type === "focus") fill(suggestions);
    if (!wasListed(corpus)) return;
    const query = { corpus, q: target.value.trim(), limit: 10 };
    const page = await get("authors", query).catch(() => null); // Typing works without them.
    if (page && ticket === latest) fill(suggestions, optionsOf(page.items.map(({ name }) => name)));
  }
  return textInput({ ...properties, list: suggestions.id, onfocus: suggest, oninput: suggest });
}
