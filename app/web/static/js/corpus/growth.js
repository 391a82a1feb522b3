// An author's vocabulary as it grows, against the curve that α and θ predict.

import { h, hint, svg } from "../ui/dom.js";
import { number } from "../ui/format.js";

const [WIDTH, HEIGHT] = [440, 330];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 424, 28, 286];

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });

/** Round values from 0 to at least `largest`. */
function ticks(largest) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(largest / 5)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => largest / size <= 6);
  return Array.from({ length: Math.ceil(largest / step) + 1 }, (_, index) => index * step);
}

export function growthChart(points) {
  const last = points.at(-1);
  if (!last?.tokens) return hint("This author has no tokens to plot.");
  const across = ticks(last.tokens).filter((tick) => tick <= last.tokens);
  const up = ticks(Math.max(last.types, last.expected));
  const x = (tokens) => LEFT + ((RIGHT - LEFT) * tokens) / last.tokens;
  const y = (types) => BOTTOM - ((BOTTOM - TOP) * types) / up.at(-1);
  const line = (key) =>
    svg("polyline", {
      class: key,
      points: points.map((point) => `${x(point.tokens)},${y(point[key])}`).join(" "),
    });
  const label = (words, left, top, anchor) =>
    svg("text", { x: left, y: top, "text-anchor": anchor }, words);
  const key = (kind, words, top) => [
    svg("line", { class: kind, x1: RIGHT - 130, x2: RIGHT - 102, y1: top - 4, y2: top - 4 }),
    label(words, RIGHT - 94, top, "start"),
  ];
  const summary = `${number(last.types)} types in ${number(last.tokens)} tokens, where the fit expects ${number(last.expected)}.`;
  const chart = svg(
    "svg",
    {
      class: "growth",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": `Vocabulary growth: ${summary}`,
    },
    up.map((tick) => [
      svg("line", { class: "grid", x1: LEFT, x2: RIGHT, y1: y(tick), y2: y(tick) }),
      label(compact.format(tick), LEFT - 8, y(tick) + 4, "end"),
    ]),
    across.map((tick) => label(compact.format(tick), x(tick), BOTTOM + 18, "middle")),
    label("Types", 0, 12, "start"),
    label("Tokens read", (LEFT + RIGHT) / 2, HEIGHT - 6, "middle"),
    line("types"),
    line("expected"),
    key("types", "Observed", BOTTOM - 28),
    key("expected", "Fitted curve", BOTTOM - 10),
  );
  return h("div", {}, chart, hint(summary, " A sudden rise marks a text unlike those before it."));
}
