// One author's page.

import { get, namedPath } from "../api.js";
import { readOnlyNotice } from "../guidance.js";
import { linkTo } from "../route.js";
import { activity } from "../ui/activity.js";
import { facts, h, hint, named, section } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { authorActions } from "./author-actions.js";
import { PROFILE_NOTE } from "./authors.js";
import { markerPanel, routeFigure } from "./markers.js";
import { textList } from "./texts.js";

function loading(load) {
  const status = activity();
  status.run("Loading…", load);
  return status.element;
}

async function growthChart(corpus, { name, tokens }) {
  if (tokens === 0) return hint("This author has no tokens to plot.");
  const path = `${namedPath("authors", name)}/growth`;
  const caption = "A sudden rise marks a text unlike those before it.";
  return routeFigure("growth", path, { corpus }, caption);
}

function details(context, author) {
  const markers = markerPanel(context.name, author.name);
  return [
    h(
      "div",
      { class: "pair" },
      section("Markers", markers.controls),
      section(
        "Vocabulary growth",
        loading(() => growthChart(context.name, author)),
      ),
    ),
    markers.plot,
    section("Texts", textList(context, author)),
  ];
}

export function authorPage(context, name) {
  const { name: corpus, readOnly } = context;
  const back = h(
    "p",
    { class: "back" },
    h("a", { href: linkTo("corpus", { corpus }) }, "← All authors"),
  );
  const page = loading(async () => {
    const author = await get(namedPath("authors", name), { corpus });
    const figures = [
      ["Texts", number(author.texts)],
      ["Tokens", number(author.tokens)],
      ["Types", number(author.types)],
      ["α", number(author.alpha, 3)],
      ["θ", number(author.theta, 1)],
    ];
    return [
      h(
        "div",
        { class: "heading" },
        h("h1", {}, named(author.name)),
        !readOnly && authorActions(corpus, author),
      ),
      facts(figures, "figures"),
      hint(PROFILE_NOTE),
      readOnly ? readOnlyNotice("Seeing texts and markers") : details(context, author),
    ];
  });
  return [back, page];
}
