/** Check 5: no charge gathers, and every ion is accounted for in every step. */
import type { Scenario } from "rheobase";
import { FARADAY } from "../../../src/physics/knp-emi/electrolyte.ts";
import type { KnpEmi } from "../../../src/physics/knp-emi/knp-emi.ts";
import { chargeDefect } from "../../../src/physics/knp-emi/logs.ts";
import { atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { INNER, OUTER } from "../../../src/spaces/lagrange/facets.ts";
import { cube, physicsOf, square, takeSteps } from "./models.ts";

const STEP = 0.05, STEPS = 12;
/** In nmol/ms for each species: 8 mM/ms in a slab of 0.125 µm³. */
const SUPPLY = [-1e-9, 1e-9, 0];

const twoCells = cube(8, STEPS, STEP, {
  mesh: {
    regions: [
      { tag: 1, box: { from: "0.25 0.25 0.25 um", to: "0.5 0.75 0.75 um" } },
      { tag: 2, box: { from: "0.625 0.125 0.25 um", to: "0.875 0.625 1 um" } },
    ],
  },
  cells: [{ region: 1, cell: "hodgkin-huxley-ions" }, { region: 2, cell: "kir-pump" }],
  synapses: [{ region: 1, species: "Na", conductance: "40 S/m2", decay: "2 ms" }],
  sources: [{ box: { from: "0 um", to: "0.125 um" }, rates: { Na: "-8 mM/ms", K: "8 mM/ms" } }],
});

/** For each species, Cm/(F z) ∫ (αᵢ − αₑ) ΔV, from the fields before a step. Collective. */
function displaced(physics: KnpEmi, before: Float64Array[], oldPotential: Float64Array) {
  const { layout, potential, settings: { electrolyte: { species }, kinds } } = physics;
  const amounts = new Float64Array(species.length);
  layout.membranes.forEach((facets, entry) => {
    const { element, points, rule } = facets, { capacitance, region } = kinds[entry];
    for (let facet = 0; facet < facets.count; facet++) {
      if (!facets.isOwn(facet)) continue;
      rule.points.forEach((at, q) => {
        const valueOf = (field: Float64Array, side: number): number =>
          element.shapes(at).reduce(
            (sum, shape, i) => sum + shape * field[points[side][facet * element.size + i]],
            0,
          );
        const jumpOf = (field: Float64Array) => valueOf(field, INNER) - valueOf(field, OUTER);
        const [inner, outer] = [region, 0].map((within, side) => {
          const parts = species.map((own, k) =>
            own.diffusivities[within] * own.valence ** 2 * valueOf(before[k], side)
          );
          return parts.map((part) => part / parts.reduce((a, b) => a + b));
        });
        const charge = facets.measures[facet] * rule.weights[q] * capacitance *
          (jumpOf(potential) - jumpOf(oldPotential));
        species.forEach(({ valence }, k) =>
          amounts[k] += charge * (inner[k] - outer[k]) / (FARADAY * valence)
        );
      });
    }
  });
  return layout.space.mesh.comm.reduce("sum", amounts);
}

function* balanceOf(name: string, scenario: Scenario, supply: number[]): Generator<CheckResult> {
  using physics = physicsOf(scenario.with({ method: { solver: "direct" } }));
  const { concentrations, layout: { space } } = physics, volumes = space.volumes(() => true);
  const totalOf = (field: Float64Array): number =>
    space.mesh.comm.sum(volumes.reduce((sum, volume, point) => sum + volume * field[point], 0));
  let imbalance = 0, charge = 0;
  for (let n = 0; n < STEPS; n++) {
    const before = concentrations.map((field) => field.slice()),
      potential = physics.potential.slice();
    takeSteps(physics, 1);
    displaced(physics, before, potential).forEach((amount, k) => {
      const total = totalOf(before[k]), expected = total + STEP * supply[k] - amount;
      imbalance = Math.max(imbalance, Math.abs(totalOf(concentrations[k]) - expected) / total);
    });
    charge = Math.max(charge, chargeDefect(physics));
  }
  yield atMost(5, `greatest charge, ${name} (mM)`, charge, 1e-5);
  yield atMost(5, `worst imbalance of an ion in a step, ${name}`, imbalance, 1e-9);
}

export function* invariants(): Generator<CheckResult> {
  yield* balanceOf("Model A", square(32, STEPS, STEP), [0, 0, 0]);
  yield* balanceOf("degree 2", square(8, STEPS, STEP, { method: { degree: 2 } }), [0, 0, 0]);
  yield* balanceOf("two cells and a source in 3D", twoCells, SUPPLY);
}
