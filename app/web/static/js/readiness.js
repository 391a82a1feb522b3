// The jobs that an answer or a report waits for. Just after an upload, a corpus may still be tuning
// itself or working out its chances.

import { get } from "./api.js";
import { findCorpus } from "./corpora.js";
import { follow, isUnfinished, startJob } from "./jobs.js";

// A larger corpus is asked as it stands, and its answer carries a warning.
const MOST_AWAITED_TEXTS = 3000;
// A larger corpus takes too long to measure unasked.
const MOST_MEASURED_TEXTS = 3000;
const ready = new Map(); // The revision at which each corpus was last found ready.

/** Waits for what the service would soon do by itself, so that the first answer is a full one. */
export async function whenReady({ corpus, readOnly }, work) {
  const summary = readOnly ? null : await findCorpus(corpus);
  if (!summary || summary.texts > MOST_AWAITED_TEXTS || ready.get(corpus) === summary.revision)
    return;
  async function prepare() {
    const { items } = await get("jobs", { corpus, limit: 20 });
    let tuning = items.find((job) => job.kind === "tuning" && isUnfinished(job));
    const due = !summary.tuned && summary.authors > 1 && summary.texts > summary.authors;
    if (!tuning && due && (await get("settings", { corpus })).auto_tune)
      tuning = await startJob("tuning", corpus);
    if (tuning) await follow(tuning, "The corpus is tuning itself…", work, { keep: true });
    else await follow(await startJob("calibration", corpus), "Working out the chances…", work);
    ready.set(corpus, summary.revision);
  }
  await prepare().catch(unlessFailed);
}

/** Checks the corpus, if that has not been done, so that a report can say how often it is right. */
export async function whenMeasured({ corpus, readOnly }, work) {
  if (readOnly) return;
  const { evaluation, total } = await get("provenance", { corpus, limit: 0 });
  if (evaluation?.as_tuning || total > MOST_MEASURED_TEXTS) return;
  const started = startJob("evaluation", corpus, { as_tuning: true });
  await started.then((job) => follow(job, "Measuring the corpus…", work)).catch(unlessFailed);
}

/** If a job fails, the answer or the report says what is missing. Only cancelling stops those. */
function unlessFailed(error) {
  if (error.name === "AbortError") throw error;
}
