/** Check 5: several ranks against one, and what the transfers keep. */
import { fileURLToPath } from "node:url";
import type { Scenario } from "rheobase";
import { spawnRanks } from "../../../src/cluster/mpirun.ts";
import { Comm } from "../../../src/native/comm.ts";
import { launchedAsRank } from "../../../src/native/runtime.ts";
import { planOf, setUp } from "../../../src/simulation/setup.ts";
import { atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { assembledSolver, patchSolver } from "../../../src/spaces/forest/solvers.ts";
import { BlockSpace } from "../../../src/spaces/forest/space.ts";
import { Transfer } from "../../../src/spaces/forest/transfer.ts";
import slab from "../../adaptive-slab.ts";
import {
  chance,
  gap,
  grid,
  linear,
  operatorOn,
  patchwork,
  ragged,
  turnedAtRandom,
} from "../bench/forests.ts";

const small = slab.with({
  mesh: { box: "2.5 2.5 mm" },
  stimuli: [{ ...slab.data.stimuli![0], box: { from: "0 0 mm", to: "0.8 0.8 mm" } }],
  time: { end: "3 ms" },
  probes: null,
});

/** By the number of a node of the results' mesh, the last voltage and the activation. Collective. */
function outcome(scenario: Scenario, comm: Comm) {
  const plan = planOf(scenario, 1, true),
    [opened, recorder] = setUp({ ...plan, context: { ...plan.context, comm } });
  using physics = opened;
  physics.advance(
    plan.settings.time.end,
    (step) => recorder.beats.follow(physics.clock.time, step),
  );
  const { ids, total } = physics.space.mesh;
  const [voltage, activation] = [physics.voltage, recorder.beats.mapsOf(0).activation].map(
    (own) => {
      const all = new Float64Array(total.nodes);
      own.forEach((value, k) => all[ids[k]] = Number.isNaN(value) ? plan.settings.time.end : value);
      return comm.reduce("sum", all);
    },
  );
  const held = physics.save().lists!.fields.voltage.length;
  return { voltage, activation, share: comm.max(held) * comm.size / comm.sum(held) };
}

/** On a job of several ranks. */
export function* againstOneRank(): Generator<CheckResult> {
  const world = Comm.world(),
    both = (scenario: Scenario) => [world, Comm.self()].map((comm) => outcome(scenario, comm));
  for (const space of ["trees", "patches"]) {
    const name = `${space} on 1 and ${world.size} ranks`;
    // One pass over one lap keeps the mesh that the stimulus asks for, with its jumps of two levels.
    const fixed = both(
      small.with({
        method: { space, lap: 60, passes: 1, tolerance: 1e-12 },
        time: { end: "1.5 ms" },
      }),
    );
    yield atMost(
      5,
      `${name}, fixed mesh: voltage (mV)`,
      gap(world, fixed[0].voltage, fixed[1].voltage),
      1e-6,
    );
    const [shared, alone] = both(small.with({ method: { space } }));
    const ratios = shared.activation.map((time, node) =>
      100 * Math.abs(time / alone.activation[node] - 1)
    );
    yield atMost(5, `${name}, adaptive: activation (%)`, Math.max(...ratios), 1);
    yield atMost(5, `${name}: the fullest rank's unknowns over an even share`, shared.share, 1.25);
  }
}

export async function* ranks(): AsyncGenerator<CheckResult> {
  if (Comm.world().size > 1) return yield* againstOneRank();
  // A job of one rank has no other to compare with, and cannot start one.
  for (const size of launchedAsRank() ? [] : [2, 3]) {
    const job = spawnRanks(size, 1, ["run", fileURLToPath(import.meta.url)], "piped");
    yield* JSON.parse(await new Response(job.stdout).text());
  }
}

export function* transfers(): Generator<CheckResult> {
  const patches = grid([3, 2, 2], turnedAtRandom), { comm } = patches;
  const cases = [
    ["trees", assembledSolver, [1, 2].map((seed) => ragged(patches, 2, 2, seed))],
    [
      "patches",
      patchSolver,
      [1, 2].map((seed) => patchwork(patches, (e) => chance(seed, e) < 0.5 ? 2 : 8)),
    ],
  ] as const;
  for (const [name, solverOf, [old, forest]] of cases) {
    using from = new BlockSpace(old, { glue: "mortar" }),
      to = new BlockSpace(forest, { glue: "mortar" });
    const transfer = new Transfer(old, forest),
      [before, after] = [from, to].map((space) => operatorOn(space, 0));
    using solver = solverOf(after, { relative: 1e-14, absolute: 0 });
    const project = (blocks: Float64Array): Float64Array => {
      const x = to.halo.vector();
      solver.solve(to.collect(transfer.loads(blocks, before, after)), x);
      return x;
    };
    const flat = from.expand(from.vectorOf(linear)),
      exact = to.vectorOf(linear),
      { owned } = to.halo;
    yield atMost(
      5,
      `${name}: a linear field, transferred locally`,
      gap(comm, to.pick(transfer.interpolate(flat)), exact, owned),
      1e-10,
    );
    yield atMost(
      5,
      `${name}: a linear field, projected`,
      gap(comm, project(flat), exact, owned),
      1e-10,
    );
    const front = from.expand(from.vectorOf(([x, y, z]) => Math.tanh(9 * (x + y * z - 2))));
    const [lost, kept] = [
      before.apply(front, from.blocks()),
      after.apply(to.expand(project(front)), to.blocks()),
    ]
      .map((loads) => comm.sum(loads.reduce((a, b) => a + b, 0)));
    yield atMost(5, `${name}: the change in ∫V by projection`, Math.abs(kept - lost), 1e-10);
  }
}

if (import.meta.main) {
  const rows = [...againstOneRank()];
  if (Comm.world().rank === 0) console.log(JSON.stringify(rows));
}
