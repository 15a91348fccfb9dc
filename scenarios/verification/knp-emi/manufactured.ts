/**
 * Check 6: a manufactured solution on a square of 1 mm. With D = 1 mm²/ms, potentials in units of
 * ψ and Cm = F/ψ, every constant of the equations is 1, and each ion's current is the voltage.
 */
import { scenario } from "rheobase";
import { positionsWhere } from "../../../src/mesh/mesh.ts";
import { FARADAY } from "../../../src/physics/knp-emi/electrolyte.ts";
import type { KnpEmi } from "../../../src/physics/knp-emi/knp-emi.ts";
import type { Vector } from "../../../src/scenario/quantities.ts";
import { atLeast, type CheckResult } from "../../../src/simulation/verification.ts";
import type { Degree } from "../../../src/spaces/lagrange/element.ts";
import { SIDES } from "../../../src/spaces/lagrange/facets.ts";
import { errorNorms, loadOf } from "../../../src/spaces/lagrange/integrals.ts";
import type { LagrangeSpace } from "../../../src/spaces/lagrange/space.ts";
import { ExactSolution, VALENCES } from "./exact.ts";
import { physicsOf, takeSteps } from "./models.ts";

const PSI = 8314 * 300 / FARADAY;
/** In ms. The coarsest mesh takes it in one step, which must be short against 1/(8π²). */
const END = 0.005;

function scenarioOf(degree: Degree, intervals: number, steps: number) {
  const ion = (valence: number, amount: number) =>
    ({
      valence,
      diffusivity: "1 mm2/ms",
      inside: `${amount} mM`,
      outside: `${amount} mM`,
    }) as const;
  return scenario({
    physics: "knp-emi",
    mesh: {
      box: "1 1 mm",
      spacing: `${1 / intervals} mm`,
      regions: [{ tag: 1, box: { from: "0.25 0.25 mm", to: "0.75 0.75 mm" } }],
    },
    method: { degree, solver: "direct" },
    temperature: "300 K",
    species: { Na: ion(1, 1), K: ion(1, 1), Cl: ion(-1, 2) },
    extracellular: { region: 0 },
    cells: [{ region: 1, cell: "ohmic.mmt", capacitance: `${FARADAY / PSI} uF/mm2` }],
    time: { end: `${END} ms`, step: `${END / steps} ms` },
  }, import.meta.url);
}

const positionOf = (
  { mesh: { points } }: LagrangeSpace,
  point: number,
): Vector => [points[3 * point], points[3 * point + 1], 0];

function boundaryOf(space: LagrangeSpace): Int32Array {
  const onEdge = (x: number): boolean => x === 0 || x === 1;
  return positionsWhere(
    space.halo.owned,
    (point) => positionOf(space, point).slice(0, 2).some(onEdge),
  );
}

/** Adds what the exact solution leaves over, in the bulk and on the membrane, as a source. */
function addResiduals(
  { layout: { space, membranes: [facets] }, settings }: KnpEmi,
  exact: ExactSolution,
) {
  // The bulk's is quadratic in e^−t, so its values at three times give it at all.
  const decays = [1, 0.5, 0], table = facets.table(1), { points } = facets.rule;
  const loads = VALENCES.map((_, k) =>
    decays.map((decay) => loadOf(space, (at, region) => exact.inBulk(k, at, region, decay)))
  );
  settings.sources.push((time, step, gains) => {
    const decay = Math.exp(-time - step);
    const shares = [
      decay * (2 * decay - 1),
      4 * decay * (1 - decay),
      (1 - decay) * (1 - 2 * decay),
    ];
    gains.forEach((gain, k) => {
      loads[k].forEach((load, m) =>
        load.forEach((part, point) => gain[point] += step * shares[m] * part)
      );
      for (const side of SIDES) {
        table.values.forEach((_, row) => {
          const at = facets.position(Math.floor(row / points.length), points[row % points.length]);
          table.values[row] = step * exact.onMembrane(k, at, 1 - side, decay);
        });
        facets.addLoad(side, table, 0, gain);
      }
    });
  });
}

/** The L² errors of the four fields, outside and inside. Collective. */
function errorsOf(exact: ExactSolution, degree: Degree, intervals: number): number[] {
  const steps = (intervals / 8) ** (degree + 1);
  // The exact potassium starts at zero in two corners of the cell.
  const trial = { held: boundaryOf, unguarded: true };
  using physics = physicsOf(scenarioOf(degree, intervals, steps), trial);
  const { space } = physics.layout, fields = [...physics.concentrations, physics.potential];
  const valueOf = (field: number, at: Vector, region: number, time: number): number =>
    (field === 3 ? PSI : 1) * exact.field(field, at, region, Math.exp(-time)).value;
  const impose = (points: Int32Array, time: number): void =>
    fields.forEach((field, k) => {
      for (const p of points) {
        field[p] = valueOf(k, positionOf(space, p), space.compartments[p], time);
      }
    });
  impose(positionsWhere(space.halo.owned, () => true), 0);
  physics.restore(physics.save());
  const boundary = boundaryOf(space);
  physics.settings.prescribe = (time) => impose(boundary, time);
  addResiduals(physics, exact);
  takeSteps(physics, steps);
  return fields.flatMap((
    field,
    k,
  ) => [...errorNorms(space, field, (at, region) => valueOf(k, at, region, END), 2)]);
}

/** The least of the eight orders, over all `meshes` and between the finest two. */
export function* orders(degree: Degree, meshes: number[]): Generator<CheckResult> {
  for (const tilt of [0, 1]) {
    const errors = meshes.map((intervals) => errorsOf(new ExactSolution(tilt), degree, intervals));
    const last = meshes.length - 1;
    for (const from of new Set([0, last - 1])) {
      const ratios = errors[last].map((error, field) => errors[from][field] / error);
      const least = Math.log(Math.min(...ratios)) / Math.log(meshes[last] / meshes[from]);
      const which = `degree ${degree}, ${meshes[from]} to ${meshes[last]} intervals`;
      yield atLeast(
        6,
        `least order, ${which}${tilt ? ", with a voltage" : ""}`,
        least,
        degree + 0.8,
      );
    }
  }
}
