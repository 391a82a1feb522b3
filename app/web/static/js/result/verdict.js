import { h, named } from "../ui/dom.js";
import { chance, number } from "../ui/format.js";

const GRADES = [
  ["strong", 0.9],
  ["fair", 0.65],
  ["weak", 0.4],
  ["unclear", 0],
];

/** How far an attribution can be trusted, counting the chance of an outsider against the winner. */
export function strengthOf({ authors, ranking, unknown_probability }) {
  const outsider = unknown_probability ?? 0;
  if (outsider > 0.5) return "outsider";
  if (authors === 1) return "alone";
  if (ranking[0].probability == null) return "uncalibrated";
  const overall = ranking[0].probability * (1 - outsider);
  return GRADES.find(([, least]) => overall >= least)[0];
}

/** One sentence: the verdict and its doubt. */
export function verdict(result) {
  const { authors, ranking, unknown_probability: outsider } = result;
  const name = h("strong", {}, named(result.author));
  const field = `the ${number(authors)} candidates`;
  const odds = () =>
    `${chance(ranking[0].probability)} among ${field}` +
    (outsider == null
      ? ", if it is by one of them at all."
      : `, and the chance that it was none of them is ${chance(outsider)}.`);
  const sentences = {
    outsider: () => [
      "This text is probably by ",
      h("strong", {}, "none of these authors"),
      ` (${chance(outsider)}); the closest to it is `,
      named(result.author),
      ".",
    ],
    alone: () => [
      name,
      " is the only candidate, so coming first says nothing about who wrote this text.",
    ],
    uncalibrated: () => [
      name,
      ` is the closest of ${field}, but how sure that is cannot be said yet.`,
    ],
    strong: () => [name, " very probably wrote this text: ", odds()],
    fair: () => [name, " probably wrote this text: ", odds()],
    weak: () => [name, " is the likeliest author, but it is far from certain: ", odds()],
    unclear: () => ["It is unclear who wrote this text: ", name, " comes first with only ", odds()],
  };
  const strength = strengthOf(result);
  return h("p", { class: `verdict ${strength}` }, sentences[strength]());
}
