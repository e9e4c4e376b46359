/** A to Z, and then 1, 2 and so on. */
export const labelOf = (index: number): string => (index < 26 ? String.fromCharCode(65 + index) : String(index - 25));

export const labelsFor = (choices: readonly string[]): string[] => choices.map((_, index) => labelOf(index));

/** What may stand between the labels of a list, and what may end an answer, as sources of regular expressions. */
export const JOINER = String.raw`(?:[/&;+|]|,(?:[ \t]*(?:or|and)\b)?|(?:or|and)\b)`;
export const ANSWER_END = String.raw`(?![ \t])[.!?,)\x60]?[*_]*[.!?,)\x60]?[ \t]*(?:\r?\n|$)`;

const RUN = String.raw`[a-z\d ,]`;
const INNER = String.raw`\s*([a-z\d](?:${RUN}*[a-z\d,])?)\s*`;
const WRAPPERS = [new RegExp(String.raw`\$${INNER}\$`, "gi"), new RegExp(String.raw`\*\*${INNER}\*\*`, "gi")];
const BRACKETED = /((?:^|[:,])\s*)\(([a-z\d])\)(?=\s*(?:[,.\n]|$))/gi;
const OWN_LINE = new RegExp(String.raw`(?<![^\n])ANSWER\s*:(?:\s*(?!\s)|(?= ))(${RUN}+)(?!${RUN})\s*(?:[\n.]|$)`, "gi");
const ANYWHERE = new RegExp(String.raw`ANSWER\s*:\s*(${RUN}+)(?![\p{L}\p{N}_])`, "giu");
const NEXT_LABEL = new RegExp(String.raw`[ \t]*${JOINER}[ \t]*([a-z]|\d+)(?=[ \t]*(?:${JOINER}|${ANSWER_END}))`, "giy");
const LIST_END = new RegExp(String.raw`^[ \t]*(?:${ANSWER_END}|${JOINER}(?![ \t]*(?:[a-z]|\d+)\b))`, "i");

/** The labels that follow the first in "A/B" or "A & C". Undefined for a list that cannot be read. */
function laterLabels(first: string, rest: string, labels: readonly string[]): string[] | undefined {
  const found = /^[ \t]*[/&;+|]/.test(rest) ? [...rest.matchAll(NEXT_LABEL)] : [];
  const named = found.map(([, label = ""]) => label.toUpperCase());
  if (!labels.includes(named[0] ?? "")) return [];
  const list = found.map(([text]) => text).join("");
  const isNotApplicable = first === "N" && /^\s*\/\s*A$/i.test(list);
  const isWhole = LIST_END.test(rest.slice(list.length)) && named.every((label) => labels.includes(label));
  return isWhole && !isNotApplicable ? named.filter((label) => label !== first) : undefined;
}

/** The positions of the choices that a reply's last `ANSWER:` names. None when it names anything else. */
export function pickedIn(reply: string, labels: readonly string[], several: boolean): number[] {
  const text = WRAPPERS.reduce((rest, wrapper) => rest.replace(wrapper, "$1"), reply).replace(BRACKETED, "$1$2");
  const onOwnLine = [...text.matchAll(OWN_LINE)].at(-1);
  const found = onOwnLine ?? [...text.matchAll(ANYWHERE)].at(-1);
  if (!found) return [];
  const first = (found[1] ?? "").trim().toUpperCase();
  const later = onOwnLine ? [] : laterLabels(first, text.slice(found.index + found[0].length), labels);
  if (!later || (later.length > 0 && !several)) return [];
  const list = [first, ...later].join(",");
  const tight = several ? list.replaceAll(" AND ", ",").replaceAll(" ", "") : list;
  const items = tight.split(",").filter(Boolean);
  const readings = several ? [items, [...tight]] : items.length === 1 ? [items] : [];
  const named = readings.find((reading) => reading.every((label) => labels.includes(label))) ?? [];
  return labels.flatMap((label, index) => (named.includes(label) ? index : []));
}
