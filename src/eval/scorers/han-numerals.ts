/** Each value with the characters that write it, in their everyday, financial and traditional forms. */
const SPELLINGS: readonly (readonly [number, string])[] = [
  ...["零〇○", "一壹幺", "二贰貳两兩", "三叁參", "四肆", "五伍", "六陆陸", "七柒", "八捌", "九玖"].entries(),
  [10, "十拾"],
  [20, "廿"],
  [30, "卅"],
  [40, "卌"],
  [100, "百佰"],
  [1000, "千仟"],
  [1e4, "万萬"],
  [1e8, "亿億"],
  [1e12, "兆"],
];
const VALUES = new Map(
  SPELLINGS.flatMap(([value, characters]) => [...characters].map((each) => [each, value] as const)),
);
const LONGEST = 60;

/** The largest unit splits a numeral into how many of that unit there are, and the rest. */
function wholeOf(values: readonly number[]): number {
  const unit = Math.max(0, ...values);
  if (unit < 10) return Number(values.join(""));
  const place = values.indexOf(unit);
  return (place === 0 ? 1 : wholeOf(values.slice(0, place))) * unit + wholeOf(values.slice(place + 1));
}

/** A Chinese or Japanese numeral without a sign, such as 三百零五, 12万 or 三点五. */
export function hanNumberOf(text: string): number | undefined {
  if (text.length > LONGEST || ![...text].some((each) => VALUES.has(each))) return undefined;
  const valuesOf = (part: string): number[] => [...part].map((each) => VALUES.get(each) ?? Number.parseInt(each, 10));
  const [whole = [], fraction = [], ...more] = text.split(/[点點．.]/).map(valuesOf);
  if (more.length > 0 || whole.some(Number.isNaN) || !fraction.every((digit) => digit < 10)) return undefined;
  return wholeOf(whole) + Number(`0.${fraction.join("")}`);
}
