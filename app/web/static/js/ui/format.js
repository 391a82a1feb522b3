export function number(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", digits).replace("-", "−");
}

export const signed = (value, decimals = 1) => (value > 0 ? "+" : "") + number(value, decimals);

export const count = (value, noun, plural = `${noun}s`) =>
  `${number(value)} ${value === 1 ? noun : plural}`;

export const percent = (share, decimals = 0) => `${number(100 * share, decimals)}%`;

/** A probability, never rounded to certainty. */
export function chance(probability) {
  if (probability > 0.99) return "over 99%";
  return probability < 0.01 ? "under 1%" : percent(probability);
}
