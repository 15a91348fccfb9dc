/** Decimal digits to the nearest double, without making a string of them. */

/** All that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from the `product` of `a` and `b`, exactly: Dekker's method. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a), aLow = a - aHigh;
  const bHigh = SPLITTER * b - (SPLITTER * b - b), bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The digits of `head`, at most 15, and then the `tailDigits` of `tail`, times ten to `exponent`.
 * It is correctly rounded, or NaN in the rare cases that need longer arithmetic.
 */
export function fromDigits(
  head: number,
  tail: number,
  tailDigits: number,
  exponent: number,
): number {
  if (exponent < -22 || exponent > 22) return NaN;
  if (tailDigits === 0) {
    // Both operands are exact, so the one operation rounds correctly.
    return exponent < 0 ? head / POWERS_OF_TEN[-exponent] : head * POWERS_OF_TEN[exponent];
  }
  if (exponent > 0 || tailDigits > 15) return NaN;
  const shift = POWERS_OF_TEN[tailDigits], divisor = POWERS_OF_TEN[-exponent];
  const high = head * shift, low = productError(head, shift, high) + tail;
  const quotient = high / divisor, back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  // The correction is itself rounded, which matters only next to a tie.
  const value = quotient + correction * (1 + 1e-12);
  return value === quotient + correction * (1 - 1e-12) ? value : NaN;
}
