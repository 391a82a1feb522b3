// A corpus's settings: in words, changing them, and the way back from a tuning.

import { get, request } from "../api.js";
import { follow } from "../jobs.js";
import { workButton } from "../ui/activity.js";
import { actions } from "../ui/dom.js";
import { count, number } from "../ui/format.js";

const TOKEN_KINDS = {
  osf: ({ n }) => `runs of ${count(n, "character")} within a word`,
  char: ({ n }) => `runs of ${count(n, "character")}`,
  word: ({ n }) => (n === 1 ? "single words" : `runs of ${n} words`),
  symbol: ({ n }) => `runs of ${count(n, "symbol")}`,
  lz77: ({ window }) => `strings repeated within ${number(window)} characters`,
};

export function describeSettings({ tokens, p0, delta, fragment_size, rule, blend, style }) {
  const parts = [
    `Tokens are ${TOKEN_KINDS[tokens.kind](tokens)}`,
    `${p0} base distribution`,
    `δ = ${Number(delta.toPrecision(3))}`,
    fragment_size ? `fragments of ${count(fragment_size, "token")}, ${rule} rule` : "whole texts",
    blend && `ranked by a blend of ${count(blend.views.length, "view")} of the text`,
    style && "with a model of style",
  ];
  return `${parts.filter(Boolean).join("; ")}.`;
}

/** Changes a corpus's settings, and waits until they hold. */
export async function changeSettings(corpus, json, work) {
  const answer = await request("PATCH", "settings", { corpus, json });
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
  // Otherwise the corpus would soon tune itself again.
  const undo = async (work) => {
    const cues = earlier.style ? current.cues : "all";
    await changeSettings(corpus, { ...earlier, cues, auto_tune: false }, work);
    undone();
  };
  return actions(workButton("Undo this tuning", "Undoing…", undo));
}
