/** Check 1: the operator in time, on problems that have exact discrete answers. */
import { negate } from "../../../src/cells/graph/expression.ts";
import { VOLTAGE } from "../../../src/cells/model.ts";
import { Kinetics } from "../../../src/physics/space-time/kinetics.ts";
import { incomingLoads } from "../../../src/physics/space-time/loads.ts";
import type { Problem, Trace } from "../../../src/physics/space-time/problem.ts";
import { Slabs } from "../../../src/physics/space-time/slabs.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { BlockSpace } from "../../../src/spaces/forest/space.ts";
import { prismsOf } from "../../../src/spaces/slab/prisms.ts";
import { chance } from "../bench/forests.ts";
import { heatProblem, SLAB, traceOf } from "./heat.ts";

export function* decay(): Generator<CheckResult> {
  const states = [{ name: "y", symbol: VOLTAGE, initial: 1, rate: negate(VOLTAGE) }];
  const cases = [[1, "0⁺", 10 / 11], [1, "1", 4 / 11], [2, "1", 25 / 68]] as const;
  for (const [block, time, exact] of cases) {
    const plain = heatProblem(1, { block, levels: 1, tolerance: 1e-14 }), { comm } = plain.team;
    const kinetics = comm.rootFirst(() =>
      new Kinetics([{ tags: [0], model: { states }, spans: [1] }])
    );
    using slabs = new Slabs({ ...plain, kinetics, slab: 1, sourcesIn: () => [] });
    const [values] = slabs.run({ time: 0, trace: traceOf(plain, () => 1), reach: 1 }).fields;
    const value = comm.max(values.at(time === "1" ? -1 : 0) ?? -Infinity);
    yield near(
      1,
      `y′ = −y on ${block} element${block > 1 ? "s" : ""}: y(${time})`,
      value,
      exact,
      1e-12,
    );
  }
}

/** Collective. */
function integralOf({ base, sections }: Problem, { fields: [blocks], forest }: Trace): number {
  const volumes = prismsOf(forest, base, sections, 1).flatMap((
    { section },
  ) => [...section.volumes]);
  return base.comm.sum(volumes.reduce((sum, volume, node) => sum + volume * blocks[node], 0));
}

export function* conservation(): Generator<CheckResult> {
  for (const dimension of [1, 2, 3]) {
    for (const transfer of ["local", "projection"] as const) {
      const problem: Problem = {
        ...heatProblem(dimension, {
          block: 2,
          levels: dimension < 3 ? 4 : 3,
          transfer,
          tolerance: 1e-12,
        }),
        sourcesIn: () => [],
        mark: ({ mesh: { forest } }, refinable) =>
          forest.leaves.map(({ key, level, patch }, k) =>
            refinable[k] && (level ? chance(key, level) < 1.2 / 2 ** dimension : patch % 3 === 0)
          ),
      };
      const { comm } = problem.team, name = `${dimension}+1, a ragged slab`;
      const trace = traceOf(problem, ([x, y, z]) => Math.exp(Math.sin(5 * x + 3 * y * z)));
      using slabs = new Slabs(problem);
      const { mesh, next } = slabs.run({ time: 0, trace, reach: SLAB });
      const incoming = transfer === "projection"
        ? integralOf(problem, trace)
        : comm.sum(incomingLoads(problem, trace, mesh.cutAt(0))[0].reduce((a, b) => a + b, 0));
      const lost = Math.abs(integralOf(problem, next.trace) - incoming);
      yield atMost(
        1,
        `${name}: ∫V on top less ${transfer === "local" ? "∫TV" : "∫V"} below, ${transfer}`,
        lost,
        1e-10,
      );
      if (transfer === "projection") continue;
      // A node that hangs in time is the only kind at which t² is not its own interpolant.
      using space = new BlockSpace(mesh.forest, { glue: "conforming" });
      const [once, squared] = [1, 2].map((power) =>
        space.expand(space.vectorOf(([, , , t]) => t ** power))
      );
      const hanging = once.filter((t, node) => squared[node] - t * t > 1e-12).length;
      yield atLeast(1, `${name}: nodes that hang in time`, comm.sum(hanging), 1);
    }
  }
}
