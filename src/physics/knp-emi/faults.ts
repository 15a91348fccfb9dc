/** What stops a run once it is under way. All are collective. */
import { brief, formatKey, RunError } from "../../input/error.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Species } from "./electrolyte.ts";
import type { IonicMembrane } from "./membrane.ts";

/** Throws if a current is not finite, or if a `step` at its conductance would be unstable. */
export function checkMembranes(membranes: IonicMembrane[], time: number, step: number): void {
  const worst = membranes.reduce((a, b) => b.stiffest.rate > a.stiffest.rate ? b : a);
  const { facets, kind, stiffest: { rate, facet } } = worst, { comm } = facets.mesh;
  const faulty = rate === Infinity || rate * step > 2;
  if (comm.max(Number(faulty)) === 0) return;
  const message = (): string => {
    const which = `${kind.model.name}, under ${formatKey(["cells", kind.region - 1])}`;
    const where = `at ${formatPoint(facets.position(facet))}, at ${brief(time, 8)} ms`;
    return rate === Infinity
      ? `A current of ${which}, became non-finite ${where}.\n` +
        "  Check the strength of the stimuli and the model's equations, or try a shorter time.step."
      : `The step of ${brief(step)} ms is too long for the membrane ${which}, ${where}.\n` +
        `  Its currents are explicit, so time.step should be below 2 Cm / g, there ${
          brief(2 / rate, 3)
        } ms.`;
  };
  throw new RunError(comm.best(faulty ? 1 / rate : Infinity, faulty ? message() : undefined));
}

/** Throws unless all concentrations are above zero, as Nernst's potential needs. */
export function checkConcentrations(
  { comm, ids, owned, points }: Mesh,
  species: Species[],
  fields: Float64Array[],
  time: number,
): void {
  let least = Infinity, which = 0, point = 0;
  for (let k = 0; k < species.length; k++) {
    for (let at = 0, field = fields[k]; at < owned; at++) {
      if (field[at] > 0 || field[at] >= least) continue;
      [least, which, point] = [field[at] || 0, k, at];
    }
  }
  if (comm.min(least) === Infinity) return;
  const where = least === Infinity ? "" : formatPoint(points.subarray(3 * point, 3 * point + 3));
  throw new RunError(comm.best(
    least,
    `The concentration of ${species[which].name} reached zero at node ${
      ids[point]
    }, ${where}, at ` +
      `${brief(time, 8)} ms: it is ${brief(least)} mM.\n  A source or a current takes more than ` +
      "there is. Weaken it, or try a shorter time.step or a finer mesh there.",
  ));
}
