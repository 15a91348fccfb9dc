/**
 * The modal bases of Sherwin and Karniadakis on the unit segment, triangle and square. Each is
 * written as a polynomial in r and s, so the triangle's collapsed corner needs no special case.
 */

/** A value, and its derivatives by r and by s. */
export type Jet = [value: number, byR: number, byS: number];

const ONE: Jet = [1, 0, 0];

const mix = (
  p: number,
  a: Jet,
  q: number,
  b: Jet,
): Jet => [p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]];

const times = (...factors: Jet[]): Jet =>
  factors.reduce((a, b) => [a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + a[0] * b[2]]);

/** tⁿ Jₙ(x/t) for n below `count`, where J has the weights (1 − x)^α (1 + x). */
function jacobi(count: number, alpha: number, x: Jet, t: Jet = ONE): Jet[] {
  const all = [ONE, mix((alpha + 3) / 2, x, (alpha - 1) / 2, t)];
  for (let n = 2; n < count; n++) {
    const c = 2 * n + alpha + 1, divisor = 2 * n * (n + alpha + 1) * (c - 2);
    const last = times(mix(c * (c - 2), x, alpha ** 2 - 1, t), all[n - 1]);
    all.push(
      mix((c - 1) / divisor, last, -2 * (n + alpha - 1) * n * c / divisor, times(t, t, all[n - 2])),
    );
  }
  return all.slice(0, Math.max(0, count));
}

/** The modes that vanish at both ends of a line, from the two linear ones. */
function bubbles(degree: number, low: Jet, high: Jet): Jet[] {
  return jacobi(degree - 1, 1, mix(1, high, -1, low), mix(1, high, 1, low)).map((own) =>
    times(low, high, own)
  );
}

function onLine(degree: number, x: Jet): Jet[] {
  const low = mix(1, ONE, -1, x);
  return [low, x, ...bubbles(degree, low, x)];
}

function onTriangle(degree: number, r: Jet, s: Jet): Jet[] {
  const first = mix(1, mix(1, ONE, -1, r), -1, s), height = mix(2, s, -1, ONE);
  const base = bubbles(degree, first, r), rising = jacobi(degree - 1, 1, height);
  return [
    ...[first, r, s, ...base],
    ...[r, first].flatMap((foot) => rising.map((own) => times(foot, s, own))),
    ...base.flatMap((bubble, k) =>
      jacobi(degree - k - 2, 2 * k + 3, height).map((own) => times(bubble, s, own))
    ),
  ];
}

/** All modes of an element with 2, 3 or 4 `corners`, at a point. */
export function modesAt(corners: number, degree: number, [r, s]: number[]): Jet[] {
  const x: Jet = [r, 1, 0], y: Jet = [s, 0, 1];
  if (corners === 3) return onTriangle(degree, x, y);
  const along = onLine(degree, x);
  return corners === 2 ? along : onLine(degree, y).flatMap((b) => along.map((a) => times(a, b)));
}
