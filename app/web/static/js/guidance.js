// What to do next, wherever a view cannot do its best yet.

import { linkTo } from "./route.js";
import { h } from "./ui/dom.js";

export const readOnlyNotice = (what) =>
  h(
    "p",
    { class: "notice" },
    `Your key can attribute texts and list authors. ${what} needs a key with full rights.`,
  );

export function emptyNotice({ name, readOnly }) {
  const link = h(
    "a",
    { href: linkTo("corpus", { corpus: name }) },
    "Add texts by known authors, or try the sample",
  );
  return h("p", { class: "notice" }, "This corpus has no texts yet. ", !readOnly && [link, "."]);
}

export function tuningSuggestion({ name, readOnly }, corpus) {
  if (readOnly || corpus.tuned || corpus.authors < 2) return null;
  const link = h("a", { href: linkTo("check", { corpus: name }) }, "Check and improve it");
  return h(
    "p",
    { class: "notice" },
    "This corpus has not been tuned, and may do better. ",
    link,
    ".",
  );
}
