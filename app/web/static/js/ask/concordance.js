// A phrase in context: in the questioned text, and in the known ones.

import { get } from "../api.js";
import { ask } from "../ui/dialog.js";
import { h, hint, named } from "../ui/dom.js";
import { count, visible } from "../ui/format.js";
import { paged } from "../ui/pager.js";

const CONTEXT = 50;

const flat = (words) => words.replace(/\s+/g, " ");
/** Where the match is white space itself, it has to be drawn. */
const shown = (match) => (match.trim() ? flat(match) : visible(match));

function lines(items) {
  const line = ({ before, match, after, name }) =>
    h(
      "li",
      { dir: "auto" },
      h("span", {}, h("span", {}, flat(before))),
      h("mark", {}, shown(match)),
      h("span", {}, flat(after)),
      h("cite", {}, name && named(name)),
    );
  return h("ul", { class: "concordance" }, items.map(line));
}

function inKnownTexts(corpus, author, query) {
  const title = h("h3", {}, named(author));
  const uses = title.appendChild(h("span", { class: "hint" }));
  const { element } = paged({
    label: `uses by ${author}`,
    size: 6,
    load: (page) => get("concordance", { corpus, author, context: CONTEXT, ...query, ...page }),
    render(items, total) {
      uses.textContent = ` ${count(total, "use")}`;
      return total > 0 ? lines(items) : hint("Their known texts never have it.");
    },
  });
  return [title, element];
}

function inQuestionedText(text, { places, count: uses }) {
  // The service counts a text in code points, and JavaScript in UTF-16 units.
  const points = [...text];
  const slice = (start, end) => points.slice(Math.max(0, start), end).join("");
  const items = places.slice(0, 6).map(([start, end]) => ({
    before: slice(start - CONTEXT, start),
    match: slice(start, end),
    after: slice(end, end + CONTEXT),
  }));
  const tally = h("span", { class: "hint" }, ` ${count(uses, "use")}`);
  return [h("h3", {}, "This text", tally), lines(items)];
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
