import { ApiError, get, request } from "./api.js";

const LONGEST_PAUSE = 1000;
const PATIENCE = 30; // Failed polls in a row: a job outlives a restart of the service.

export const isUnfinished = (job) => job.status === "queued" || job.status === "running";

/** Follows a job to its end, showing progress. Cancelling the work cancels it, unless `keep`. */
export async function follow(job, label, work, { keep = false } = {}) {
  const { signal, progress, isSuperseded } = work;
  const path = `jobs/${job.id}`;
  let failures = 0;
  for (let pause = 100; isUnfinished(job); pause = Math.min(1.5 * pause, LONGEST_PAUSE)) {
    if (job.status === "queued") progress("Waiting for its turn…");
    else progress(`${label} ${Math.floor(100 * job.progress)}%`, job.progress);
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (keep || isSuperseded()) signal.throwIfAborted();
    try {
      if (signal.aborted) await request("DELETE", path).catch(unlessFinished);
      job = await get(path);
      failures = 0;
    } catch (error) {
      if (![0, 502, 503].includes(error.status) || ++failures > PATIENCE) throw error;
    }
  }
  if (job.status === "cancelled") throw new DOMException("Cancelled.", "AbortError");
  if (job.status === "failed") throw new ApiError(job.error);
  return job.result ? job : get(path); // A list of jobs leaves their results out.
}

/** Starts a job of some kind, such as "tuning". */
export const startJob = (kind, corpus, json = {}) => request("POST", `${kind}s`, { corpus, json });

function unlessFinished(error) {
  if (error.status !== 409) throw error;
}
