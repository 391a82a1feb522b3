// The text, coloured by evidence.

import { h, named } from "../ui/dom.js";
import { signed } from "../ui/format.js";
import { pagedList } from "../ui/pager.js";

const PAGE_CHARACTERS = 6000;

/** Gives each span its words. Spans count code points, where JavaScript counts UTF-16 units. */
function withWords(text, spans) {
  let [point, unit] = [0, 0];
  const unitAt = (target) => {
    for (; point < target; point++) unit += text.codePointAt(unit) > 0xffff ? 2 : 1;
    return unit;
  };
  return spans.map((span) => ({
    ...span,
    words: text.slice(unitAt(span.start), unitAt(span.end)),
  }));
}

function pagesOf(spans) {
  const pages = [];
  for (const span of spans) {
    const page = pages.at(-1);
    if (page && span.start - page[0].start < PAGE_CHARACTERS) page.push(span);
    else pages.push([span]);
  }
  return pages;
}

/** Shades from 0 to 3, by a span's place among the text's own weights. */
function shading(spans) {
  const sizes = Float64Array.from(spans, (span) => Math.abs(span.weight)).sort();
  const steps = [0.5, 0.75, 0.92].map((share) => sizes[Math.floor(share * (sizes.length - 1))]);
  return (weight) => (weight === 0 ? 0 : steps.filter((step) => Math.abs(weight) >= step).length);
}

export const sideOf = (weight) => (weight > 0 ? "for" : "against");

/** `goTo(offset)` turns to that code point of the text. */
export function passage({ text, spans, author, against }) {
  const pages = pagesOf(withWords(text, spans));
  const shadeOf = shading(spans);
  const marks = new WeakMap();
  const mark = (span) => {
    const shade = shadeOf(span.weight);
    const title = `${signed(Math.abs(span.weight), 2)} for ${span.weight > 0 ? author : against}`;
    const words = span.words.trimEnd();
    const shaded = h("span", { class: `${sideOf(span.weight)} shade-${shade}`, title }, words);
    const element = h(
      "span",
      {},
      shade > 0 ? [shaded, span.words.slice(words.length)] : span.words,
    );
    marks.set(span, element);
    return element;
  };
  const pager = pagedList("the text", pages, 1, ([page = []]) =>
    h(
      "div",
      { class: "passage", dir: "auto", tabindex: 0, role: "group", "aria-label": "The text" },
      page.map(mark),
    ),
  );
  const legend = h(
    "p",
    { class: "legend" },
    h("span", { class: "for shade-2" }, "more like ", named(author)),
    h("span", { class: "against shade-2" }, "more like ", named(against)),
    h("span", { class: "hint" }, "Deeper colour, weightier evidence."),
  );
  async function goTo(offset) {
    const index = pages.findLastIndex((page) => page[0].start <= offset);
    await pager.show(index);
    const target = marks.get(pages[index].findLast((span) => span.start <= offset));
    target.tabIndex = -1;
    target.focus();
  }
  return { element: h("div", {}, legend, pager.element), goTo };
}
