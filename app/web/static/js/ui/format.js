// Numbers and dates in words and figures.

/** What rounds to zero has no sign. */
export function number(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", { ...digits, signDisplay: "negative" }).replace("-", "−");
}

export const count = (value, noun, plural = `${noun}s`) =>
  `${number(value)} ${value === 1 ? noun : plural}`;

export const dateOf = (stamp) =>
  new Date(stamp).toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short" });
