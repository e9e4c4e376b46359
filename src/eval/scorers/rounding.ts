const EXTRA_DIGITS = 40;
const TIE_AFTER_EVEN = new RegExp(`(?<=[02468])50{${EXTRA_DIGITS - 1}}(?=e|$)`);

/** Rounds as Python does: JavaScript takes an exact tie such as 0.125 upwards, and Python to the even digit. */
function toEven(write: (digits: number) => string, digits: number): number {
  const long = write(digits + EXTRA_DIGITS);
  return Number(TIE_AFTER_EVEN.test(long) ? long.replace(TIE_AFTER_EVEN, "") : write(digits));
}

export const toPlaces = (value: number, places: number): number => toEven((digits) => value.toFixed(digits), places);

export const toSignificant = (value: number, count: number): number =>
  toEven((digits) => value.toExponential(digits), count - 1);
