// Draws a saved report from the data inside it.

import { overview } from "../result/overview.js";
import { resultView } from "../result/result.js";
import { reveal } from "../ui/dom.js";

const saved = JSON.parse(document.querySelector("#report").textContent);
const several = saved.results.length > 1;
const entries = saved.results.map((result, index) => ({
  ...result,
  name: result.name ?? (several ? `Text ${index + 1}` : null),
}));
const articles = new Map(entries.map((result) => [result, resultView(result, saved)]));
const contents = several ? overview(entries, (result) => reveal(articles.get(result))) : [];
document.querySelector("main").append(...contents, ...articles.values());
