/**
 * The second-order Runge-Kutta-Chebyshev method of Verwer, Hundsdorfer and Sommeijer (1990),
 * Numer Math 57:157. Its s stages are stable for steps up to about 0.65 s² over the spectral bound.
 */

const DAMPING = 2 / 13;

/**
 * For dv/dt = A v + R, in mean slopes Dⱼ = (Yⱼ − v)/h from D₀ = 0, with F = A v + R:
 * Dⱼ = last · Dⱼ₋₁ + beforeLast · Dⱼ₋₂ + start · F + product · h A Dⱼ₋₁.
 */
export interface Stage {
  last: number;
  beforeLast: number;
  start: number;
  product: number;
}

export interface Chebyshev {
  /** D₁ = first · F. */
  first: number;
  /** From D₂ on. */
  stages: Stage[];
  /** The largest stable product of step and spectral bound. */
  reach: number;
}

/** The method with `count` stages, at least 2. */
export function chebyshev(count: number): Chebyshev {
  const w0 = 1 + DAMPING / count ** 2, value = [1, w0], slope = [0, 1], bend = [0, 0];
  for (let j = 2; j <= count; j++) {
    value[j] = 2 * w0 * value[j - 1] - value[j - 2];
    slope[j] = 2 * value[j - 1] + 2 * w0 * slope[j - 1] - slope[j - 2];
    bend[j] = 4 * slope[j - 1] + 2 * w0 * bend[j - 1] - bend[j - 2];
  }
  const w1 = slope[count] / bend[count];
  const b = value.map((_, j) => bend[Math.max(j, 2)] / slope[Math.max(j, 2)] ** 2);
  const stages = Array.from({ length: count - 1 }, (_, k) => {
    const j = k + 2, product = 2 * w1 * b[j] / b[j - 1];
    return {
      last: 2 * w0 * b[j] / b[j - 1],
      beforeLast: -b[j] / b[j - 2],
      start: product * b[j - 1] * value[j - 1],
      product,
    };
  });
  return { first: b[1] * w1, stages, reach: (1 + w0) / w1 };
}
