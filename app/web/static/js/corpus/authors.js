// The list of a corpus's authors, and each one's page.

import { get, namedPath } from "../api.js";
import { readOnlyNotice } from "../guidance.js";
import { link } from "../route.js";
import { loading } from "../ui/activity.js";
import { h, heading, hint, named, section } from "../ui/dom.js";
import { textInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { paged } from "../ui/pager.js";
import { numeric, table } from "../ui/table.js";
import { authorActions } from "./author-actions.js";
import { markerPanel, routeFigure } from "./markers.js";
import { textList } from "./texts.js";

const TYPING_PAUSE = 150;
const PROFILE = [
  numeric("Texts", "texts"),
  numeric("Tokens", "tokens"),
  numeric("Types", "types"),
  numeric("α", "alpha", 3),
  numeric("θ", "theta", 1),
];
const PROFILE_NOTE =
  "Tokens are the pieces of text that the method counts, and types the distinct ones. " +
  "θ says how readily an author brings in new types at first, and α how long that keeps up.";

export function authorList(corpus) {
  let timer;
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => pager.show(0), TYPING_PAUSE);
  };
  const label = "Search authors";
  const search = textInput({ type: "search", placeholder: label, "aria-label": label, oninput });
  const found = h("span", { class: "hint", role: "status" });
  const cell = ({ name }) => link(named(name), "corpus", { corpus, author: name });
  const pager = paged({
    label: "authors",
    size: 20,
    load: (page) => get("authors", { corpus, q: search.value.trim(), ...page }),
    render(authors, total) {
      found.textContent = search.value.trim() ? `${count(total, "author")} found` : "";
      if (total === 0) return notice("plain", "No author’s name contains that.");
      return table("Authors", [{ title: "Author", kind: "name", cell }, ...PROFILE], authors);
    },
  });
  const top = heading(h("h2", {}, "Authors"), h("div", { class: "inline" }, found, search));
  return { element: h("section", {}, top, pager.element, hint(PROFILE_NOTE)), reload: pager.show };
}

function growthChart(corpus, { name, tokens }) {
  if (tokens === 0) return hint("This author has no tokens to plot.");
  const caption = "A sudden rise marks a text unlike those before it.";
  return routeFigure("growth", `${namedPath("authors", name)}/growth`, { corpus }, caption);
}

function details(context, author) {
  const { controls, plot } = markerPanel(context.name, author.name);
  const growth = section("Vocabulary growth", growthChart(context.name, author));
  const pair = h("div", { class: "pair" }, section("Markers", controls), growth);
  return [pair, plot, section("Texts", textList(context, author))];
}

export function authorPage(context, name) {
  const { name: corpus, readOnly } = context;
  const page = loading("Loading…", async () => {
    const author = await get(namedPath("authors", name), { corpus });
    const figure = ({ title, cell }) => h("div", {}, h("dt", {}, title), h("dd", {}, cell(author)));
    return [
      heading(h("h1", {}, named(author.name)), !readOnly && authorActions(corpus, author)),
      h("dl", { class: "figures" }, PROFILE.map(figure)),
      hint(PROFILE_NOTE),
      readOnly ? readOnlyNotice("Seeing texts and markers") : details(context, author),
    ];
  });
  return [h("p", { class: "back" }, link("← All authors", "corpus", { corpus })), page];
}
