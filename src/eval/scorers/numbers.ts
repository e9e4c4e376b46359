import { hanNumberOf } from "./han-numerals.js";
import { toSignificant } from "./rounding.js";

const DIGITS = String.raw`\d+(?:_\d+)*`;
const DECIMAL = new RegExp(String.raw`^[-+]?(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[-+]?${DIGITS})?$`, "i");
const MINUS = /[-−﹣－负負]/g;
const SIGNS = /^[-−﹣－负負+＋﹢正\s]*/;
const GROUPING = /[\s,，﹐、٬'’ʼ＇]/g;
const POWER = /(?<=[^⁺⁻⁰¹²³⁴-⁹])[⁺⁻]?[⁰¹²³⁴-⁹]+$/;
const ROMAN = "ⅰⅱⅲⅳⅴⅵⅶⅷⅸⅹⅺⅻ";
const SIGNIFICANT_DIGITS = 5;

const finite = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);

/** Unicode lays out the digits of every script in runs of ten, from zero. */
function asciiDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    const code = digit.codePointAt(0) ?? 0;
    let place = 0;
    while (/\p{Nd}/u.test(String.fromCodePoint(code - place - 1))) place++;
    return String(place % 10);
  });
}

/** A number as Python's `float` reads it, in the digits of any script. */
export function decimalOf(text: string): number | undefined {
  const plain = asciiDigits(text.trim());
  return DECIMAL.test(plain) ? finite(Number(plain.replaceAll("_", ""))) : undefined;
}

function unsignedOf(text: string): number | undefined {
  const [, above, below] = /^(\d+)⁄(\d+)$/.exec(text.slice(-1).normalize("NFKC")) ?? [];
  if (below) {
    const whole = text.length === 1 ? 0 : decimalOf(text.slice(0, -1));
    return whole === undefined ? undefined : whole + Number(above) / Number(below);
  }
  if (text.length === 1 && ROMAN.includes(text.toLowerCase())) return ROMAN.indexOf(text.toLowerCase()) + 1;
  // Circled, raised and lowered digits are plain ones once they are normalised.
  const plain = text.replace(/\p{No}/gu, (digit) => digit.normalize("NFKC")).replace(/[٫．]/g, ".");
  return decimalOf(plain.replace(MINUS, "-")) ?? hanNumberOf(plain);
}

/** A number in any usual writing: 1.5e3, −４２, 1’000, 2½, 10³, ④, Ⅳ or 四十二. */
export function numberOf(text: string): number | undefined {
  const decimal = decimalOf(text);
  if (decimal !== undefined) return decimal;
  const [signs = ""] = SIGNS.exec(text) ?? [];
  const body = asciiDigits(text.slice(signs.length)).replace(GROUPING, "");
  const [power = ""] = POWER.exec(body) ?? [];
  const size = unsignedOf(body.slice(0, body.length - power.length));
  if (size === undefined) return undefined;
  const base = (signs.match(MINUS)?.length ?? 0) % 2 === 1 ? -size : size;
  return finite(base ** (power ? Number(power.normalize("NFKC").replace(MINUS, "-")) : 1));
}

/** Whole numbers are compared digit for digit, and others to five significant digits. */
export function sameNumber(a: string, b: string): boolean {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x === undefined || y === undefined) return false;
  const [longX, longY] = [a, b].map((text) => /^([-+]?\d+)(?:\.0*)?$/.exec(text)?.[1]);
  if (longX && longY) return BigInt(longX) === BigInt(longY);
  if (Number.isInteger(x) && Number.isInteger(y)) return x === y;
  return toSignificant(x, SIGNIFICANT_DIGITS) === toSignificant(y, SIGNIFICANT_DIGITS);
}
