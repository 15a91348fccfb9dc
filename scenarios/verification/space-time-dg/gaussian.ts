/**
 * A Gaussian that circles in a box, as the exact solution of a heat equation. It is a product of one
 * function for each axis, and so are the shape functions, so every integral splits into lines.
 */
import { WIDTH } from "../../../src/mesh/forest/cube.ts";
import type { Source } from "../../../src/physics/space-time/problem.ts";
import { gaussJacobi } from "../../../src/spaces/lagrange/quadrature.ts";
import type { Prism } from "../../../src/spaces/slab/prisms.ts";

const SIGMA = 0.05, RADIUS = 0.5, OMEGA = 2 * Math.PI / 5;
/** The box starts at zero, so this is its middle. */
const MIDDLE = 1;
/** Beyond this distance from its centre it is below 10⁻¹⁷. */
const REACH = 9 * SIGMA;
const GAUSS = gaussJacobi(4, 0);

/** The centre and its speed along an axis. */
function motionOf(axis: number, time: number): [number, number] {
  const angle = OMEGA * time - axis * Math.PI / 2, radius = axis < 2 ? RADIUS : 0;
  return [MIDDLE + radius * Math.cos(angle), -radius * OMEGA * Math.sin(angle)];
}

export function exactAt(point: ArrayLike<number>, dimension: number, time: number): number {
  let square = 0;
  for (let axis = 0; axis < dimension; axis++) {
    square += (point[axis] - motionOf(axis, time)[0]) ** 2;
  }
  return Math.exp(-square / (2 * SIGMA ** 2));
}

/** Along one axis of a block, with g the Gaussian's factor and θ each hat function. */
interface Line {
  /** ∫ g θ, ∫ g′ θ′, ∫ ∂ₜg θ and ∫ (∂ₜg − g″) θ. */
  value: Float64Array;
  slope: Float64Array;
  rate: Float64Array;
  source: Float64Array;
  /** ∫ g², ∫ g′², ∫ (∂ₜg)² and ∫ g ∂ₜg. */
  squares: number[];
}

function extentOf({ footprint: { cells, level, origin }, patch: { points } }: Prism, axis: number) {
  const side = (points[WIDTH * (1 << axis) + axis] - points[axis]) / (1 << level);
  return { low: points[axis] + origin[axis] * side, side, h: side / cells };
}

/** Leaves in a row have the same lines, so the latest are kept. */
const known = new Map<number, Map<number, Line>>();

function lineOf(prism: Prism, axis: number, time: number): Line {
  const { cells } = prism.footprint, { h, low } = extentOf(prism, axis);
  const [centre, speed] = motionOf(axis, time);
  const [value, slope, rate, source] = [0, 0, 0, 0].map(() => new Float64Array(cells + 1));
  const squares = [0, 0, 0, 0];
  for (let cell = 0; cell < cells; cell++) {
    for (const { x, weight } of GAUSS) {
      const z = low + (cell + x) * h - centre,
        g = Math.exp(-z * z / (2 * SIGMA ** 2)),
        w = weight * h;
      const first = -z / SIGMA ** 2 * g,
        second = (z * z / SIGMA ** 2 - 1) / SIGMA ** 2 * g,
        dt = -speed * first;
      for (let end = 0; end < 2; end++) {
        const hat = w * (end ? x : 1 - x);
        value[cell + end] += hat * g;
        slope[cell + end] += (end ? weight : -weight) * first;
        rate[cell + end] += hat * dt;
        source[cell + end] += hat * (dt - second);
      }
      squares[0] += w * g * g;
      squares[1] += w * first * first;
      squares[2] += w * dt * dt;
      squares[3] += w * g * dt;
    }
  }
  return { value, slope, rate, source, squares };
}

/** Nothing, if the Gaussian is far away. */
function linesOf(prism: Prism, time: number): Line[] | undefined {
  const { cells, origin } = prism.footprint;
  let square = 0;
  for (let axis = 0; axis < origin.length; axis++) {
    const { low, side } = extentOf(prism, axis);
    square += Math.max(0, Math.abs(motionOf(axis, time)[0] - low - side / 2) - side / 2) ** 2;
  }
  if (square > REACH ** 2) return undefined;
  if (known.size > 4096) known.clear();
  const lines = known.get(time) ?? known.set(time, new Map()).get(time)!;
  return origin.map((_, axis) => {
    // The middle of a block tells its size too, as sizes halve.
    const { low, side } = extentOf(prism, axis),
      name = ((low + side / 2) * 2 ** 16 * 4 + axis) * 512 + cells;
    return lines.get(name) ?? lines.set(name, lineOf(prism, axis, time)).get(name)!;
  });
}

/** By their length. */
const room: [Float64Array, Float64Array][] = [];

/**
 * For each node, the sum over the axes of the line `name` along it times `value` along the others;
 * and the product of all `value`s. Both are valid until the next call.
 */
function spread(lines: Line[], name: "slope" | "rate" | "source"): [Float64Array, Float64Array] {
  const side = lines[0].value.length, nodes = lines.reduce((count) => count * side, 1);
  const [sum, plain] = room[nodes] ??= [new Float64Array(nodes), new Float64Array(nodes)];
  [sum[0], plain[0]] = [0, 1];
  for (let axis = 0, count = 1; axis < lines.length; axis++, count *= side) {
    const { [name]: own, value } = lines[axis];
    for (let i = side - 1; i >= 0; i--) {
      for (let k = 0; k < count; k++) {
        sum[i * count + k] = value[i] * sum[k] + own[i] * plain[k];
        plain[i * count + k] = value[i] * plain[k];
      }
    }
  }
  return room[nodes];
}

/** ∂ₜV − ΔV of the Gaussian. */
export const SOURCE: Source = {
  rule: (from, step, euler) =>
    euler ? [[from + step, step]] : GAUSS.map(({ x, weight }) => [from + x * step, weight * step]),
  load(prism, time) {
    const lines = linesOf(prism, time);
    return lines && spread(lines, "source")[0];
  },
};

export type Norm = "gradient" | "value" | "rate";

/** The Gaussian's own square, in a norm. */
function squareOf(lines: Line[], norm: Norm): number {
  const product = (pick: (axis: number) => number): number =>
    lines.reduce((all, { squares }, axis) => all * squares[pick(axis)], 1);
  let sum = norm === "value" ? product(() => 0) : 0;
  for (let a = 0; norm !== "value" && a < lines.length; a++) {
    sum += product((axis) => axis !== a ? 0 : norm === "rate" ? 2 : 1);
    for (let b = 0; norm === "rate" && b < a; b++) {
      sum += 2 * product((axis) => axis === a || axis === b ? 3 : 0);
    }
  }
  return sum;
}

/**
 * The squared error on a prism of a slab. `product` has the values times the stiffness in space for
 * the gradient, and else times the mass.
 */
export function squaredError(
  prism: Prism,
  [start, duration]: number[],
  values: Float64Array,
  product: Float64Array,
  norm: Norm,
): number {
  const { from, nodes, span, steps } = prism, step = span * duration / steps;
  const dot = (a: Float64Array, i: number, b: Float64Array, j: number): number => {
    let sum = 0;
    for (let node = 0; node < nodes; node++) sum += a[i + node] * b[j + node];
    return sum;
  };
  let sum = 0;
  for (let layer = 0, early = prism.first; layer < steps; layer++, early += nodes) {
    const late = early + nodes;
    const [a, b, c] = [
      dot(values, early, product, early),
      dot(values, early, product, late),
      dot(values, late, product, late),
    ];
    sum += norm === "rate" ? (a - 2 * b + c) / step : (a + b + c) * step / 3;
    for (const { x, weight } of GAUSS) {
      const lines = linesOf(prism, start + from * duration + layer * step + x * step);
      if (!lines) continue;
      const loads = spread(lines, norm === "rate" ? "rate" : "slope")[+(norm === "value")];
      const [before, after] = [dot(values, early, loads, 0), dot(values, late, loads, 0)];
      const mixed = norm === "rate" ? (after - before) / step : before + x * (after - before);
      sum += weight * step * (squareOf(lines, norm) - 2 * mixed);
    }
  }
  return Math.max(0, sum);
}
