// The words or tokens that set an author apart, each of which can be seen in context.

import { get, namedPath, requestBlob } from "../api.js";
import { showMarker } from "../ask/concordance.js";
import { figureButtons } from "../ask/showing.js";
import { authorSuggestions } from "../suggestions.js";
import { activity } from "../ui/activity.js";
import { textInput } from "../ui/dialog.js";
import { button, h, hint, manualLink, named, parsed } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { number } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { numeric, table } from "../ui/table.js";
import { ROWS, TOKEN_NOTE, tokenRows } from "./overlaps.js";

const MEASURES = { words: "Words, by G²", zeta: "Words, by Zeta", g2: "Tokens, by G²" };
const NOTES = {
  words: "G² favours words that are much more frequent, if only in one text.",
  zeta: "Zeta favours words that are in most segments of one side, and few of the other.",
  g2: TOKEN_NOTE,
};
const ZETA_CAPTION =
  "Each point is a segment of a text. The segments chose the words, so two sides stand apart even where one person wrote both.";

/** A figure that a route draws, with the buttons that save it. */
export async function routeFigure(name, path, query, caption) {
  const drawn = (output) => requestBlob("GET", path, { query: { ...query, output } });
  const save = async (output) => download(`${name}.${output}`, await drawn(output));
  const chart = parsed(await (await drawn("svg")).text());
  return h("figure", {}, chart, h("figcaption", {}, hint(caption), figureButtons(name, save)));
}

function markerTable({ corpus, against, measure }, author, items) {
  const authors = [author, against].filter(Boolean);
  const open = ({ token }) =>
    showMarker(corpus, authors, token, measure === "g2" ? "token" : "word");
  const cell = (row) => button(row.label, () => open(row), { class: "link" });
  const words = items.slice(0, ROWS).map((item) => ({ ...item, label: named(item.token) }));
  const columns = [
    {
      title: measure === "g2" ? "Token" : "Word",
      cell: (row) => (row.token.trim() ? cell(row) : row.label),
    },
    numeric("Uses", ({ count }) => number(count)),
    numeric(against ? "By the other" : "By others", ({ others }) => number(others)),
    measure === "zeta"
      ? numeric("Zeta", ({ weight }) => number(weight, 2))
      : numeric("As often", ({ ratio }) => `${number(ratio, ratio < 100 ? 1 : 0)}×`),
  ];
  return table("Markers", columns, measure === "g2" ? tokenRows(items) : words);
}

/** `plot` is the place of Zeta's plot, which needs the page's whole width. */
export function markerPanel(corpus, author) {
  const [status, plot, saving] = [activity(), activity(), activity()];
  const path = `${namedPath("authors", author)}/markers`;

  async function markers(query) {
    const { items, warnings } = await get(path, { ...query, limit: 100 });
    if (items.length === 0)
      return hint(
        "Nothing sets this author apart yet: markers need other authors to compare with.",
      );
    if (measure.value === "zeta" && query.measure === "zeta")
      plot.run("Drawing…", () => routeFigure("Zeta plot", path, query, ZETA_CAPTION));
    const whole = { query: { ...query, limit: 1000, output: "csv" } };
    const save = async () => download("markers.csv", await requestBlob("GET", path, whole));
    return [
      warningNotices(warnings),
      markerTable(query, author, items),
      hint("Choose one to see it in context. ", NOTES[query.measure], manualLink("segment_words")),
      button("Save as CSV", () => saving.run("Saving…", save)),
      saving.element,
    ];
  }

  function show() {
    const query = { corpus, against: rival.value.trim(), measure: measure.value };
    if (query.measure === "zeta") query.segment_words = length.value;
    lengthChoice.hidden = query.measure !== "zeta";
    plot.show();
    status.run("Loading…", () => markers(query));
  }

  const choice = (words, control) => h("label", { class: "inline" }, h("span", {}, words), control);
  const suggestions = authorSuggestions(corpus);
  const rival = textInput({ ...suggestions.properties, placeholder: "everyone", onchange: show });
  const options = Object.entries(MEASURES).map(([value, words]) => h("option", { value }, words));
  const measure = h("select", { onchange: show }, options);
  const length = h("input", { type: "number", min: 10, placeholder: "2000", onchange: show });
  const lengthChoice = h("p", {}, choice("Words in a segment", length));
  const choices = [h("p", {}, choice("Show", measure)), h("p", {}, choice("Against", rival))];
  show();
  return {
    controls: [choices, lengthChoice, suggestions.element, status.element],
    plot: plot.element,
  };
}
