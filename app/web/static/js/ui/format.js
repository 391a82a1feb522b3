// Numbers, dates and texts as the page writes them.

/** What rounds to zero has no sign. */
export function number(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", { ...digits, signDisplay: "negative" }).replace("-", "−");
}

export const count = (value, noun, plural = `${noun}s`) =>
  `${number(value)} ${value === 1 ? noun : plural}`;

export const dateOf = (stamp) =>
  new Date(stamp).toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short" });

/** The first `length` UTF-16 units, without half a character at the end. */
export const opening = (text, length) => text.slice(0, length).replace(/[\uD800-\uDBFF]$/, "");

/** Draws white space. */
export const visible = (text) =>
  text.replace(/\r?\n/g, "↵").replaceAll("\t", "⇥").replaceAll(" ", "␣");
