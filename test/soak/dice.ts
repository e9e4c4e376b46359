import { createHash } from "node:crypto";

export const digest = (text) => createHash("sha256").update(text).digest("hex").slice(0, 12);

/** Draws that depend on `subject` alone, so that the order in which requests arrive changes none. */
export function dice(...subject) {
  let count = 0;
  const fraction = () => Number.parseInt(digest(JSON.stringify([subject, count++])), 16) / 16 ** 12;
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  return { fraction, between, oneOf: (items) => items[between(0, items.length - 1)] };
}
