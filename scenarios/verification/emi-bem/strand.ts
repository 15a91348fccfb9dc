/** The strand of 2 × 30 cells. */
import type { BoundaryEmi } from "../../../src/physics/emi-bem/bem.ts";
import type { MultirateChebyshev } from "../../../src/physics/emi-bem/mrkc.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { largest } from "../bench/values.ts";
import { FOURIER, physicsOf, type Strand, strand, velocityOf } from "./cases.ts";

export function* balance(shape: Strand = {}): Generator<CheckResult> {
  using physics = physicsOf(strand(shape));
  const { conductor, cells } = physics, { points, domains } = conductor.boundary;
  const still = conductor.response.multiply(
    new Float64Array(cells).fill(1),
    new Float64Array(cells),
  );
  const scale = Math.abs(conductor.response.values[0]);
  yield atMost(3, "strand: ψ of a constant, over an entry of ψ", largest(still) / scale, 1e-10);
  physics.advance(1.5, () => {});
  const { current } = conductor.traces(physics.voltage.subarray(0, cells));
  const flows = domains.slice(1).map(({ points: own, signs }) =>
    own.map((point, k) => signs[k] * points[point].weight * current[point])
  );
  const net = Float64Array.from(flows, (own) => own.reduce((a, b) => a + b));
  const share = largest(net) / largest(Float64Array.from(flows.flat()));
  yield atMost(3, "strand: a cell's net current, over the greatest at a point", share, 1e-10);
}

const TIGHT = 6.9e6, known = new Map<string, number>();

/** At a step that is converged. */
function velocityAt(spacing: number, junctions = 690, changes: object = FOURIER): number {
  const key = JSON.stringify([spacing, junctions, changes]);
  if (!known.has(key)) {
    const own = strand({ spacing, junctions }).with({ time: { step: "0.005 ms" }, ...changes });
    known.set(key, velocityOf(own) ?? NaN);
  }
  return known.get(key)!;
}

export function* velocities(): Generator<CheckResult> {
  const table = [[690, 10, 1.08], [690, 5, 1.066], [TIGHT, 10, 1.344], [TIGHT, 5, 1.318]];
  for (const [junctions, spacing, expected] of table) {
    const check = `fourier: velocity at ${spacing} µm and ${junctions} mS/cm², m/s`;
    yield near(4, check, velocityAt(spacing, junctions), expected, 0.05 * expected);
  }
  const [loose, tight] = [velocityAt(5), velocityAt(5, TIGHT)];
  yield near(4, "fourier: the last against the paper's", tight, 1.27153, 0.06 * 1.27153);
  yield near(4, "fourier: ratio of the two at 5 µm", loose / tight, 0.82, 0.04);
  yield atLeast(4, "fourier: velocity at 20 µm over that at 5", velocityAt(20) / loose, 1);
  const converged = velocityAt(10, TIGHT, {});
  yield near(4, `panels: velocity at 10 µm and ${TIGHT} mS/cm²`, converged, 1.27153, 0.0127);
}

/** One scenario with a mesh, in which only `method` changes. */
export function* againstElements(): Generator<CheckResult> {
  const meshed = strand({}, true), elements = velocityOf(meshed) ?? NaN;
  const boundary = velocityOf(meshed.with({ method: { space: "boundary" } })) ?? NaN;
  yield near(4, "panels: velocity over that of finite elements", boundary / elements, 1, 0.03);
  yield near(4, "fourier at 5 µm: the same", velocityAt(5) / elements, 1, 0.03);
}

export function* multirate(): Generator<CheckResult> {
  const explicit = (spacing: number) =>
    strand({ spacing }).with(FOURIER).with({
      method: { scheme: "mrkc" },
      time: { step: "0.02 ms" },
    });
  const seen = { radius: 0, outer: 0, products: 0, unknowns: 0 };
  const velocity = velocityOf(explicit(10), (physics) => {
    const { fastRadius, stages } = (physics as BoundaryEmi).scheme as MultirateChebyshev;
    const outer = Math.max(seen.outer, stages.outer), { unknowns, solver } = physics;
    Object.assign(seen, { radius: fastRadius, outer, products: solver.meanIterations, unknowns });
  }) ?? NaN;
  using coarse = physicsOf(explicit(20));
  const growth = seen.radius / (coarse.scheme as MultirateChebyshev).fastRadius;
  yield near(5, "spectral radius of ψ / Cm at 10 µm, per ms", seen.radius, 8400, 840);
  yield near(5, "that over the radius at 20 µm", growth, 2, 0.3);
  yield atLeast(5, "a step of 0.02 ms over forward Euler's limit", 0.01 * seen.radius, 75);
  yield atMost(5, "evaluations of the cells in a step", seen.outer, 2);
  yield near(5, "products with ψ in a step", seen.products, 17, 3);
  yield near(5, "velocity lost at that step, %", 100 * (1 - velocity / velocityAt(10)), 1.5, 1.5);
  yield near(5, "its velocity over the converged one at 5 µm", velocity / velocityAt(5), 1, 0.05);
  yield near(5, "unknown voltages", seen.unknowns, 608, 0);
}
