/** The travelling pulse of ∂u/∂t = u″ − u + H(u − a) − w, ∂w/∂t = b u, in z = x + c t. */
import { AMPLITUDE, impose, open, type Profile, relativeError, REST, UNIT_FIBRE } from "./bench.ts";

type Complex = [real: number, imaginary: number];

const B = 0.2;
export const SPEED = 1.2;

const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const inverse = ([a, b]: Complex): Complex => [a / (a * a + b * b), -b / (a * a + b * b)];

/** The zero of a function that changes its sign once between `low` and `high`. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  for (let round = 0; round < 60; round++) {
    const middle = (low + high) / 2;
    if (Math.sign(f(middle)) === Math.sign(f(low))) low = middle;
    else high = middle;
  }
  return low;
}

/** The roots of P(λ) = λ³ − cλ² − λ − b/c are this one, and `DECAYING` with its conjugate. */
const GROWING = bisect((x) => x ** 3 - SPEED * x * x - x - B / SPEED, 0, 10);
const MEAN = (SPEED - GROWING) / 2;
const DECAYING: Complex = [MEAN, Math.sqrt(B / SPEED / GROWING - MEAN ** 2)];

/** The real part of λⁿ exp(λz) / P′(λ). */
function mode(root: Complex, n: number, z: number): number {
  const [re, im] = times(root, [3 * root[0] - 2 * SPEED, 3 * root[1]]),
    size = Math.exp(root[0] * z);
  let term = times(inverse([re - 1, im]), [Math.cos(root[1] * z), Math.sin(root[1] * z)]);
  for (let k = 0; k < n; k++) term = times(term, root);
  return size * term[0];
}

/** The n-th derivative of the response to a current that is switched on at z = 0. */
function response(n: number, z: number): number {
  return z < 0 ? mode([GROWING, 0], n, z) : -2 * mode(DECAYING, n, z);
}

/** The same for a current that is on from 0 to `width`. */
function derivative(n: number, z: number, width: number): number {
  return response(n, z) - response(n, z - width);
}

/** The pulse is above the threshold from 0 to z₁, so it has the same height at both. */
export const WIDTH: number = bisect((z) => derivative(0, z, z) - derivative(0, 0, z), 2, 30);
export const THRESHOLD: number = derivative(0, 0, WIDTH);

function profileOf(front: number): Profile {
  return ([x], [next]) => {
    const z = x - front, way = Math.sign(next - x);
    // The ghost cell lies g further on, and has the recovery variable of that place.
    const there = z + way * 0.003125,
      [u, first, second] = [0, 1, 2].map((n) => derivative(n, there, WIDTH));
    const state = second - SPEED * first - u + Number(there >= 0 && there < WIDTH);
    return { u: derivative(0, z, WIDTH), slope: way * derivative(1, z, WIDTH), state };
  };
}

/** From an exact start at x = 35: the speed from t = 10 to 20, and the relative L2 error then. */
export function pulseRun(spacing: number): { speed: number; error: number } {
  const network = { points: ["0 mm" as const, "80 mm" as const] };
  using physics = open(
    { ...UNIT_FIBRE, network, cell: "mckean.mmt", spacing: `${spacing} mm` },
    0.001,
  );
  const { layout, unknowns } = physics.conduction, level = REST + AMPLITUDE * THRESHOLD;
  const xOf = (node: number): number => layout.network.points[3 * node];
  const nodes = layout.nodes.toSorted((a, b) => xOf(a) - xOf(b));
  const above = (node: number): number => unknowns[layout.voltageOf(node)] - level;
  impose(physics, profileOf(35));
  // The slope of a least-squares line, at times that are centred on 15.
  let moment = 0, spread = 0;
  for (let tenths = 100; tenths <= 200; tenths++) {
    physics.advance(tenths / 10, () => {});
    const first = nodes.findIndex((node) => above(node) > 0), [a, b] = nodes.subarray(first - 1);
    const front = xOf(b) - spacing * above(b) / (above(b) - above(a)), time = tenths / 10 - 15;
    moment += time * front;
    spread += time * time;
  }
  return { speed: -moment / spread, error: relativeError(physics, profileOf(35 - 20 * SPEED)) };
}
