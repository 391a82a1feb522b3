// The words or tokens that set an author apart, each of which can be seen in context.

import { namedPath, request, requestBlob } from "../api.js";
import { showMarker } from "../ask/concordance.js";
import { authorInput } from "../suggestions.js";
import { activity, loading } from "../ui/activity.js";
import { fill, h, hint, linkButton, named, paragraph, parsed } from "../ui/dom.js";
import { inlineField, numberInput, select } from "../ui/fields.js";
import { number, visible } from "../ui/format.js";
import { manualLink, warningNotices } from "../ui/notices.js";
import { figureButtons, saveButton } from "../ui/saving.js";
import { numeric, table } from "../ui/table.js";

const ROWS = 10;
const LEAST_OVERLAP = 3;
const MEASURES = { words: "Words, by G²", zeta: "Words, by Zeta", g2: "Tokens, by G²" };
const NOTES = {
  words: "G² favours words that are much more frequent, if only in one text.",
  zeta: "Zeta favours words that are in most segments of one side, and few of the other.",
  g2: "␣ is a space, and any paler letters are from overlapping tokens.",
};
const NO_MARKERS =
  "Nothing sets this author apart yet: markers need other authors to compare with.";
const ZETA_CAPTION =
  "Each point is a segment of a text. The segments chose the words, so two sides stand apart even where one person wrote both.";

/** A figure that a route draws, with the buttons that save it. */
export function routeFigure(name, path, query, caption) {
  const draw = (output, { signal }) =>
    requestBlob("GET", path, { query: { ...query, output }, signal });
  async function figure(work) {
    const chart = (await parsed(await draw("svg", work))).firstChild;
    return h("figure", {}, chart, h("figcaption", {}, hint(caption), figureButtons(name, draw)));
  }
  return loading("Drawing…", figure);
}

/** Whether `second` is `first` moved on by one character, and is used about as often. */
function follows(first, second) {
  const [overlap, start] = [[...first.token].slice(1), [...second.token].slice(0, -1)];
  const alike = Math.min(first.count, second.count) >= 0.75 * Math.max(first.count, second.count);
  return alike && overlap.length >= LEAST_OVERLAP && start.join("") === overlap.join("");
}

/** One long word would fill a list of tokens with its pieces, so they share the strongest one's row. */
function tokenRows(markers) {
  const [left, rows] = [[...markers], []];
  const take = (fits) => (left.some(fits) ? left.splice(left.findIndex(fits), 1)[0] : null);
  while (left.length > 0 && rows.length < ROWS) {
    const row = left.shift();
    let [before, after] = ["", ""];
    for (let end = row; (end = take((other) => follows(other, end)));)
      before = [...end.token][0] + before;
    for (let end = row; (end = take((other) => follows(end, other)));)
      after += [...end.token].at(-1);
    const letters = [visible(before), h("b", {}, visible(row.token)), visible(after)];
    rows.push({ ...row, label: h("bdi", { class: "token" }, letters) });
  }
  return rows;
}

function markerTable({ corpus, against, measure }, author, items) {
  const [authors, ofTokens] = [[author, against].filter(Boolean), measure === "g2"];
  const open = (token) => showMarker(corpus, authors, token, ofTokens ? "token" : "word");
  const cell = ({ token, label = named(token) }) =>
    token.trim() ? linkButton(label, () => open(token)) : label;
  const times = ({ ratio }) => `${number(ratio, ratio < 100 ? 1 : 0)}×`;
  const columns = [
    { title: ofTokens ? "Token" : "Word", cell },
    numeric("Uses", "count"),
    numeric(against ? "By the other" : "By others", "others"),
    measure === "zeta" ? numeric("Zeta", "weight", 2) : { ...numeric("As often"), cell: times },
  ];
  return table("Markers", columns, ofTokens ? tokenRows(items) : items.slice(0, ROWS));
}

/** `plot` is the place of Zeta's plot, which needs the page's whole width. */
export function markerPanel(corpus, author) {
  const [status, plot] = [activity(), h("div")];
  const path = `${namedPath("authors", author)}/markers`;

  async function markers(query, { signal }) {
    const first = { query: { ...query, limit: 100 }, signal };
    const { items, warnings } = await request("GET", path, first);
    if (items.length === 0) return hint(NO_MARKERS);
    if (query.measure === "zeta") fill(plot, routeFigure("Zeta plot", path, query, ZETA_CAPTION));
    const whole = { ...query, limit: 1000, output: "csv" };
    const sheet = ({ signal }) => requestBlob("GET", path, { query: whole, signal });
    return [
      warningNotices(warnings),
      markerTable(query, author, items),
      hint("Choose one to see it in context. ", NOTES[query.measure], manualLink("segment_words")),
      saveButton("Save as CSV", "markers.csv", sheet),
    ];
  }

  function show() {
    const query = { corpus, against: rival.value.trim(), measure: measure.value };
    if (query.measure === "zeta") query.segment_words = length.value;
    lengthChoice.hidden = query.measure !== "zeta";
    fill(plot);
    status.run("Loading…", (work) => markers(query, work));
  }

  const choice = (words, control) => paragraph(inlineField(words, control));
  const measure = select(MEASURES, { onchange: show });
  const rival = authorInput(corpus, { placeholder: "everyone", onchange: show });
  const length = numberInput({ min: 10, placeholder: "2000", onchange: show });
  const lengthChoice = choice("Words in a segment", length);
  const controls = [
    choice("Show", measure),
    choice("Against", rival),
    lengthChoice,
    status.element,
  ];
  show();
  return { controls, plot };
}
