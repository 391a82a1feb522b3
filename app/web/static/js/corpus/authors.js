import { get } from "../api.js";
import { linkTo } from "../route.js";
import { h, hint, named } from "../ui/dom.js";
import { count, number } from "../ui/format.js";
import { paged } from "../ui/pager.js";
import { numeric, table } from "../ui/table.js";

const TYPING_PAUSE = 150;

export const PROFILE_NOTE =
  "Tokens are the pieces of text that the method counts, and types the distinct ones. " +
  "θ says how readily an author brings in new types at first, and α how long that keeps up.";

export const authorLink = (corpus, author) =>
  h("a", { href: linkTo("corpus", { corpus, author }) }, named(author));

export function authorList(corpus) {
  let timer;
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => pager.show(0), TYPING_PAUSE);
  };
  const search = h("input", {
    type: "search",
    dir: "auto",
    placeholder: "Search authors",
    "aria-label": "Search authors",
    oninput,
  });
  const found = h("span", { class: "hint", role: "status" });
  const columns = [
    { title: "Author", kind: "name", cell: ({ name }) => authorLink(corpus, name) },
    numeric("Texts", ({ texts }) => number(texts)),
    numeric("Tokens", ({ tokens }) => number(tokens)),
    numeric("Types", ({ types }) => number(types)),
    numeric("α", ({ alpha }) => number(alpha, 3)),
    numeric("θ", ({ theta }) => number(theta, 1)),
  ];
  const pager = paged({
    label: "authors",
    size: 20,
    load: (page) => get("authors", { corpus, q: search.value.trim(), ...page }),
    render(authors, total) {
      found.textContent = search.value.trim() ? `${count(total, "author")} found` : "";
      return total > 0
        ? table("Authors", columns, authors)
        : h("p", { class: "notice" }, "No author’s name contains that.");
    },
  });
  const heading = h(
    "div",
    { class: "heading" },
    h("h2", {}, "Authors"),
    h("div", { class: "inline" }, found, search),
  );
  return {
    element: h("section", {}, heading, pager.element, hint(PROFILE_NOTE)),
    reload: () => pager.show(),
  };
}
