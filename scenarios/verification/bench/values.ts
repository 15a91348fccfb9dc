/** Arithmetic that several methods' checks need. */

/** The greatest magnitude, or NaN if any value is. */
export const largest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Between 0 and 1, with no pattern. */
export function noise(seed: number): number {
  const x = 43758.5453 * Math.sin(12.9898 * seed + 0.3);
  return x - Math.floor(x);
}

/** The voltage of a dimensionless model's v. */
export const millivolts = (v: number): number => 100 * v - 80;
