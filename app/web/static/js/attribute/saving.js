import { get } from "../api.js";
import { buildReport } from "../report/build.js";
import { activity } from "../ui/activity.js";
import { downloadCsv } from "../ui/csv.js";
import { button, h } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { doneNotice } from "../ui/notices.js";
import { explain } from "./requests.js";

const MOST_EXPLAINED = 100;
const COLUMNS = [
  "text",
  "rank",
  "author",
  "probability",
  "unknown_probability",
  "log_probability",
  "score",
  "votes",
  "new_types",
  "corpus",
  "revision",
  "notes",
];

function saveCsv({ corpus }, results) {
  const records = results.flatMap(
    ({ name, error, ranking, unknown_probability, revision, warnings }) => {
      if (error) return [{ text: name, corpus, notes: error.detail }];
      const notes = warnings.map(({ detail }) => detail).join(" ");
      const shared = { text: name, unknown_probability, corpus, revision, notes };
      return ranking.map((row, index) => ({ ...row, ...shared, rank: index + 1 }));
    },
  );
  downloadCsv("attribution.csv", COLUMNS, records);
}

async function saveReport(run, results, { signal, progress }) {
  const settings = await get("settings", { corpus: run.corpus });
  const reported = [];
  for (const result of results) {
    progress("Gathering the evidence…", reported.length / Math.min(results.length, MOST_EXPLAINED));
    const wanted =
      !result.error && !result.settings && result.source && reported.length < MOST_EXPLAINED;
    reported.push({
      settings,
      ...(wanted ? await explain(run, result, { signal }) : result),
      source: undefined,
    });
  }
  download("attribution.html", await buildReport(run, reported), "text/html");
  return (
    results.length > MOST_EXPLAINED &&
    doneNotice(
      `The report has every ranking, and the evidence for the first ${MOST_EXPLAINED} texts.`,
    )
  );
}

export function saveButtons(run, results) {
  const status = activity();
  const report = () =>
    status.run("Writing the report…", (work) => saveReport(run, results, work), {
      cancellable: true,
    });
  return h(
    "div",
    { class: "actions" },
    button("Save as CSV", () => saveCsv(run, results)),
    button("Save report", report),
    status.element,
  );
}
