// Changing the settings, and the way back from a tuning.

import { get, request } from "../api.js";
import { follow } from "../jobs.js";
import { activity } from "../ui/activity.js";
import { button, h } from "../ui/dom.js";

/** Changes a corpus's settings, and waits until they hold. */
export async function changeSettings(corpus, json, work) {
  const answer = await request("PATCH", "settings", { query: { corpus }, json });
  if (answer.kind === "rebuild") await follow(answer, "Changing the settings…", work);
}

/** What a tuning chooses of some settings. It leaves the others alone. */
const chosenOf = ({ cues, auto_tune, ...chosen }) => chosen;
const alike = (one, other) => JSON.stringify(chosenOf(one)) === JSON.stringify(chosenOf(other));

/** The button that puts back the settings from before the tunings that chose the `current` ones. */
export async function undoButton(corpus, jobs, current, undone) {
  let earlier = null;
  for (const { id, kind, status } of jobs) {
    if (kind !== "tuning" || status !== "succeeded") continue;
    const { applied, settings, previous } = (await get(`jobs/${id}`)).result;
    if (!applied) continue;
    if (!previous || !alike(settings, current)) return null;
    // A tuning that found the same settings again has nothing to undo: the one before it has.
    earlier = previous.settings;
    if (!alike(earlier, current)) break;
  }
  if (!earlier || alike(earlier, current)) return null;
  const status = activity();
  // Otherwise the corpus would soon tune itself again.
  const undo = async (work) => {
    const cues = earlier.style ? current.cues : "all";
    await changeSettings(corpus, { ...earlier, cues, auto_tune: false }, work);
    undone();
  };
  const onclick = () => status.run("Undoing…", undo, { exclusive: true });
  return h("div", { class: "actions" }, button("Undo this tuning", onclick), status.element);
}
