import { button, disclosure, h, hint, named } from "../ui/dom.js";
import { number, percent, signed } from "../ui/format.js";
import { numeric, table } from "../ui/table.js";
import { sideOf } from "./passage.js";

const LEADERS_NAMED = 3;

function leadSummary(timeline) {
  const led = new Map();
  for (const { author } of timeline) led.set(author, (led.get(author) ?? 0) + 1);
  const leaders = [...led].sort((a, b) => b[1] - a[1]);
  if (leaders.length === 1) return [named(leaders[0][0]), " leads throughout."];
  const parts = leaders
    .slice(0, LEADERS_NAMED)
    .map(([author, stretches], index) =>
      index === 0
        ? [named(author), ` leads in ${stretches} of ${timeline.length} stretches`]
        : [", ", named(author), ` in ${stretches}`],
    );
  return [parts, leaders.length > LEADERS_NAMED ? ", and others in the rest." : "."];
}

/** A column for each stretch: upwards for the first author, downwards for the rival. */
export function timelineChart({ timeline, author, against }, goTo) {
  if (timeline.length < 2) return hint("The text is too short to look for a change of hand.");
  const tallest = Math.max(...timeline.map(({ weight }) => Math.abs(weight))) || 1;
  const length = timeline.at(-1).end;
  const isThird = (stretch) => stretch.author !== author && stretch.author !== against;
  const column = (stretch) =>
    h(
      "div",
      {
        class: `stretch ${sideOf(stretch.weight)}${isThird(stretch) ? " third" : ""}`,
        style: { flexGrow: stretch.end - stretch.start },
        title: `${stretch.author} leads (${signed(stretch.weight)})`,
        onclick: goTo && (() => goTo(stretch.start)),
      },
      h("span", { style: { height: `${(50 * Math.abs(stretch.weight)) / tallest}%` } }),
    );
  const place = ({ start, end }) => {
    const label = `${percent(start / length)} to ${percent(end / length)}`;
    return goTo ? button(label, () => goTo(start), { class: "link" }) : label;
  };
  const columns = [
    { title: "Part of the text", cell: place },
    { title: "Who leads", kind: "name", cell: (stretch) => named(stretch.author) },
    numeric("Weight", (stretch) => signed(stretch.weight)),
  ];
  return [
    h(
      "div",
      {
        class: "timeline",
        role: "img",
        "aria-label": "The evidence from the text's start to its end",
      },
      h("p", { class: "for" }, h("span", {}, "↑ ", named(author))),
      h("div", { class: "stretches" }, timeline.map(column)),
      h(
        "p",
        { class: "against" },
        h("span", {}, "↓ ", named(against)),
        h("span", { class: "hint" }, "start → end"),
      ),
    ),
    hint(
      leadSummary(timeline),
      timeline.some(isThird) && " A column is hollow where a third author leads.",
    ),
    disclosure(`All ${number(timeline.length)} stretches`, table("Stretches", columns, timeline)),
  ];
}
