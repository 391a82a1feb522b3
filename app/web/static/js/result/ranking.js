import { h, hint, named, section } from "../ui/dom.js";
import { chance, number } from "../ui/format.js";
import { bar, numeric, table } from "../ui/table.js";

const ORDERS = {
  log_probability:
    "Ranked by log-probability: the nearer to zero, the better the text fits the author.",
  votes: "Ranked by votes: how many fragments of the text each author wins.",
  score:
    "Ranked by score, which blends several views of the text. The log-probability is that of the plain method.",
};

export function rankingSection({ ranking, ranked_by, authors }) {
  const calibrated = ranking[0].probability != null;
  const odds = ({ probability }) =>
    h("span", { class: "measure" }, h("span", {}, chance(probability)), bar(probability));
  const columns = [
    { title: "No.", kind: "rank", cell: (_, index) => index + 1 },
    { title: "Author", kind: "name", cell: (row) => named(row.author) },
    calibrated && { title: "Probability", cell: odds },
    ranked_by === "votes" && numeric("Votes", (row) => number(row.votes)),
    ranked_by === "score" && numeric("Score", (row) => number(row.score, 2)),
    numeric("Log-probability", (row) => number(row.log_probability, 1)),
    numeric(
      "New types",
      (row) => number(row.new_types),
      "Distinct tokens that the author never used",
    ),
  ];
  return section(
    "Ranking",
    h("div", { class: "ranking" }, table("Ranking", columns, ranking)),
    hint(
      ranking.length < authors &&
        `The first ${number(ranking.length)} of ${number(authors)} authors. `,
      ORDERS[ranked_by],
      calibrated && " Probabilities assume that one of the candidates wrote it.",
    ),
  );
}
