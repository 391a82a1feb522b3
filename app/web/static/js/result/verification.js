// One verification in full: a plain sentence first, and then what an examiner needs.

import { tippettPlot } from "../charts/tippett.js";
import { facts, h, hint, named, section } from "../ui/dom.js";
import { chance, count, number, percent, times } from "../ui/format.js";
import { answer, caveat } from "./answer.js";
import { evidenceSection } from "./evidence.js";
import { tiles } from "./opinions.js";
import { hasWarning, readerWarnings } from "./warnings.js";

const LEAST_SUPPORT = Math.log10(2);
const CAVEAT =
  "This is not proof, and never enough by itself to accuse anybody. A new genre or subject, help, editing or haste can change how a person writes. It cannot tell whether a program wrote a text.";
// With these warnings the ratio measures something else than authorship.
const VOID = {
  near_duplicate:
    "No answer can be given: this text is largely a copy of the known writing. Take it out of the known texts, and ask again.",
  unlike_corpus:
    "No answer can be given: the texts are too unlike those of the other authors in language or kind.",
};

const odds = (ratio) => (ratio >= 0 ? `${times(ratio)} to 1` : `1 to ${times(ratio)}`);

function sentence(result, suspect) {
  const { log10_likelihood_ratio: ratio, verdict } = result;
  if (Math.abs(ratio) < LEAST_SUPPORT)
    return [h("strong", {}, "The writing does not say"), " whether ", suspect, " wrote this text."];
  const support = h("strong", {}, verdict.replace(/ for .*/, ""));
  const view =
    ratio > 0
      ? [suspect, " wrote this text"]
      : ["somebody other than ", suspect, " wrote this text"];
  const doubt = hasWarning(result, "shared_kind")
    ? ", but any two texts of this kind might look as alike"
    : hasWarning(result, "surface_cues") && ", but not on style alone";
  return ["The writing gives ", support, " for the view that ", view, doubt, "."];
}

/** How many validation pairs of the other kind looked at least as much like this as the case does. */
function mistakes({ log10_likelihood_ratio: ratio, validation }) {
  const same = validation.same_author_pairs;
  const [pairs, share, words] =
    ratio > 0
      ? [validation.pairs - same, validation.false_positive_rate, "by two people looked as alike"]
      : [same, validation.false_negative_rate, "by one person looked more unlike"];
  const wrong = Math.round(share * pairs);
  const note = `pairs of texts ${words}. They come from only ${count(validation.authors, "author")}, so real cases may mislead more often.`;
  return ["Misleading in tests", `${number(wrong)} of ${number(pairs)}`, note];
}

function figures(result, suspect, { prior }) {
  const ratio = result.log10_likelihood_ratio;
  const [likelier, than] = ratio >= 0 ? [suspect, "another did"] : ["another", [suspect, " did"]];
  return tiles([
    [
      "Likelihood ratio",
      odds(ratio),
      [
        `Such writing is ${times(ratio)} times as likely if `,
        likelier,
        " wrote it as if ",
        than,
        ".",
      ],
    ],
    Math.abs(ratio) >= LEAST_SUPPORT && mistakes(result),
    [
      "Compared with",
      count(result.reference.authors, "other author"),
      "The ratio holds only for writers like them.",
    ],
    prior != null && [
      "With your prior",
      chance(result.probability),
      `The chance of the same author, if it was ${percent(prior)} before reading.`,
    ],
  ]);
}

function validationSection({ log10_likelihood_ratio: ratio, validation, bounds, reference, cues }) {
  return section(
    "Validation",
    hint(
      "The method was tried on pairs of the other authors’ texts, of about this case’s size, where the answer is known.",
    ),
    validation.tippett && tippettPlot(validation.tippett, ratio),
    facts([
      [
        "This case",
        `A log₁₀ likelihood ratio of ${number(ratio, 2)}, on ${cues === "style" ? "style alone" : "all cues"}`,
      ],
      [
        "Bounds",
        `This reference supports ratios from ${odds(bounds.lower)} up to ${odds(bounds.upper)}`,
      ],
      ["Reference", `${count(reference.texts, "text")} by ${count(reference.authors, "author")}`],
      [
        "Pairs",
        `${number(validation.pairs)} from ${count(validation.authors, "author")}, of which ${number(validation.same_author_pairs)} have one author`,
      ],
      ["Cllr", `${number(validation.cllr, 2)}, where 0 is perfect and 1 is useless`],
      ["AUC", `${number(validation.auc, 2)}, where 1 is perfect and 0.5 is useless`],
      [
        "False positives",
        `${percent(validation.false_positive_rate, 1)} of pairs by two authors reach this ratio`,
      ],
      [
        "False negatives",
        `${percent(validation.false_negative_rate, 1)} of pairs by one author fall short of it`,
      ],
    ]),
  );
}

export const verificationView = (result, run, tools = {}) =>
  answer(result, () => {
    const name = run.options.author ?? "the writer of the known texts";
    const suspect = () => named(name);
    const voided = Object.keys(VOID).find((code) => hasWarning(result, code));
    const evidence = result.evidence && {
      ...result.evidence,
      author: run.options.author ?? "the known writer",
      against: "the other authors",
    };
    return [
      h("p", { class: "verdict plain" }, VOID[voided] ?? sentence(result, suspect())),
      !voided && figures(result, name, run.options),
      readerWarnings(result.warnings, voided),
      caveat(CAVEAT, tools.actions),
      !voided && [validationSection(result), evidence && evidenceSection(evidence, tools)],
    ];
  });
