// A phrase in context: in the questioned text, and in the known ones.

import { get } from "../api.js";
import { ask } from "../ui/dialog.js";
import { h, hint, named } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { paged } from "../ui/pager.js";
import { slicer } from "../ui/text.js";

const CONTEXT = 50;

const flat = (words) => words.replace(/\s+/g, " ");
/** Where the match is white space itself, it has to be drawn. */
const visible = (match) =>
  match.trim()
    ? flat(match)
    : match.replace(/\r?\n/g, "↵").replaceAll("\t", "⇥").replaceAll(" ", "␣");

function lines(items) {
  const line = ({ before, match, after, name }) =>
    h(
      "li",
      { dir: "auto" },
      h("span", {}, h("span", {}, flat(before))),
      h("mark", {}, visible(match)),
      h("span", {}, flat(after)),
      h("cite", {}, name && named(name)),
    );
  return h("ul", { class: "concordance" }, items.map(line));
}

function inKnownTexts(corpus, author, query) {
  const heading = h("h3", {}, named(author));
  const uses = heading.appendChild(h("span", { class: "hint" }));
  const { element } = paged({
    label: `uses by ${author}`,
    size: 6,
    load: (page) => get("concordance", { corpus, author, context: CONTEXT, ...query, ...page }),
    render(items, total) {
      uses.textContent = ` ${count(total, "use")}`;
      return total > 0 ? lines(items) : hint("Their known texts never have it.");
    },
  });
  return [heading, element];
}

function inQuestionedText(text, { places, count: uses }) {
  const slice = slicer(text);
  const items = places.slice(0, 6).map(([start, end]) => ({
    before: slice(start - CONTEXT, start),
    match: slice(start, end),
    after: slice(end, end + CONTEXT),
  }));
  return [
    h("h3", {}, "This text", h("span", { class: "hint" }, ` ${count(uses, "use")}`)),
    lines(items),
  ];
}

export const showHabit = ({ corpus, readOnly }, habit, { text, author, against }) =>
  ask({
    title: ["In context: ", named(habit.label)],
    body: [
      text != null && inQuestionedText(text, habit),
      readOnly
        ? hint("Seeing it in the known texts needs a key with full rights.")
        : [author, against].map((name) => inKnownTexts(corpus, name, { q: habit.phrase })),
    ],
  });

/** A marker is a `word`, or a `token`, which may be a piece of one. */
export const showMarker = (corpus, authors, token, kind) =>
  ask({
    title: ["In context: ", named(`“${token.trim()}”`)],
    body: authors.map((name) => inKnownTexts(corpus, name, { [kind]: token })),
  });
