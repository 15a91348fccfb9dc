/** Checks 1, 2 and 5, and the end of 6: what is known exactly. */
import type { Lengths, Scenario, ScenarioData } from "rheobase";
import { meshSchema, openMesh } from "../../../src/mesh/open.ts";
import { NodeTable } from "../../../src/mesh/values.ts";
import { RB_BLOCK } from "../../../src/native/bindings/stepper.ts";
import { Comm } from "../../../src/native/comm.ts";
import type { Monodomain } from "../../../src/physics/monodomain/monodomain.ts";
import { CoarseNodes } from "../../../src/physics/two-mesh/coarse.ts";
import { nestingOf } from "../../../src/physics/two-mesh/settings.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import square from "../../two-mesh-square.ts";
import { PASSIVE } from "../bench/passive.ts";
import { largest } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { onSeveralRanks } from "../bench/ranks.ts";

const UNWATCHED = { centre: null, along: null, across: null };

/** V = cos kx with no ionic current. σ is that of the two domains in series, and φ = −share V. */
export function* decay(): Generator<CheckResult> {
  const k = Math.PI / 10;
  const cases = [[0, 0.065, 1 / 2, "ilu"], [1, 0.018571, 2 / 7, "multigrid"]] as const;
  for (const [axis, sigma, share, preconditioner] of cases) {
    using run = new Watched(square.with({
      mesh: { spacing: "0.2 mm" },
      method: { twoMesh: null, tolerance: 1e-10, preconditioner },
      tissue: { cell: PASSIVE },
      stimuli: [],
    }));
    const { physics } = run, { voltage, space } = physics, { comm, points } = space.mesh;
    const mode = voltage.map((_, p) => Math.cos(k * points[3 * p + axis]));
    const mass = (physics as Monodomain).space.mass([0]);
    const size = (values: Float64Array): number =>
      comm.sum(mode.reduce((sum, own, p) => sum + own * mass[p] * values[p], 0));
    voltage.set(mode);
    run.until(1, () => {});
    const rate = ((size(mode) / size(voltage)) ** (1 / 10) - 1) / 0.1, exact = sigma * k * k / 1.4;
    const name = `along ${"xy"[axis]}, with ${preconditioner}`;
    yield near(1, `decay rate ${name} (1/ms)`, rate, exact, 1e-3 * exact);
    yield near(
      1,
      `φ over V ${name}`,
      size(physics.snapshot().extracellular) / size(voltage),
      -share,
      1e-3 * share,
    );
  }
}

/** The most that V ever differs by between two runs, of which the first may be on one rank. */
function gapBetween(a: Scenario<ScenarioData>, b: Scenario<ScenarioData>, end: number, on?: Comm) {
  using first = new Watched(a, on), second = new Watched(b);
  const [own, other] = [first, second].map(({ physics }) => physics.space.mesh);
  let gap = 0;
  first.until(end, () => {
    second.until(first.physics.clock.time, () => {});
    const theirs = new NodeTable(own).write(own.ids.subarray(0, own.owned), first.physics.voltage)
      .read(other.ids.subarray(0, other.owned));
    gap = Math.max(gap, largest(theirs.map((v, p) => v - second.physics.voltage[p])));
  });
  return other.comm.sum(second.recorder.beats.activated) === second.physics.cells
    ? other.comm.max(gap)
    : Infinity;
}

const patch = square.with({
  mesh: { box: "3 2 mm" },
  method: { tolerance: 1e-12 },
  probes: UNWATCHED,
});

export function* degenerate(): Generator<CheckResult> {
  const [split, whole] = [{ spacing: "0.1 mm", slowStep: "0.1 ms" } as const, null]
    .map((twoMesh) => patch.with({ method: { twoMesh } }));
  yield atMost(
    2,
    "V with equal meshes and steps, against the unsplit cell (mV)",
    gapBetween(split, whole, 25),
    1e-6,
  );
}

export function* linearFields(): Generator<CheckResult> {
  const context = { comm: Comm.world(), threads: 1, path: (path: string) => path, warn() {} };
  const cases = [
    ["a square", { box: "10 10 mm", spacing: "0.1 mm" }, 5],
    ["a slab", { box: "1.2 0.9 0.6 mm", spacing: "0.1 mm" }, 3],
    [
      "a refined ball",
      { sphere: { form: "ball", radius: "2 mm" }, spacing: "0.9 mm", refine: 2 },
      4,
    ],
  ] as const;
  for (const [name, given, ratio] of cases) {
    const [mesh, settings] = openMesh(meshSchema.parse(given), context), { owned, points } = mesh;
    const all = new Int32Array(owned).map((_, point) => point);
    const [nesting] = nestingOf(mesh, settings, { ratio }, context);
    using coarse = new CoarseNodes({ mesh, team: context }, nesting(), [all]);
    using wide = coarse.halo.widened(2);
    const field = (p: number): number =>
      1 + 0.3 * points[3 * p] - 0.7 * points[3 * p + 1] + points[3 * p + 2];
    const rows = wide.vector(), fine = new Float64Array(owned + RB_BLOCK);
    coarse.points.forEach((point, node) => rows[2 * node] = field(point));
    coarse.interpolate(0, { rows: wide.update(rows), stride: 2 }, 1, 1, fine);
    const error = context.comm.max(largest(Float64Array.from(all, (p) => fine[p] - field(p))));
    const from = context.comm.sum(coarse.points.length);
    yield atMost(
      2,
      `a linear field in ${name}, from ${from} of ${mesh.total.nodes} nodes`,
      error,
      1e-12,
    );
  }
}

export function* cellCounts(): Generator<CheckResult> {
  for (
    const [spacing, count] of [["0.1 mm", 40_401], ["0.5 mm", 1681], ["1 mm", 441]] as [
      Lengths,
      number,
    ][]
  ) {
    using run = new Watched(
      square.with({ mesh: { box: "20 20 mm" }, method: { twoMesh: { spacing } } }),
    );
    yield near(
      5,
      `whole cells in the full square at ${spacing}`,
      run.physics.coarseCells ?? null,
      count,
      0,
    );
    if (count !== 1681) continue;
    const states = Object.keys(run.physics.save().arrays).filter((name) =>
      name.startsWith("cell/")
    );
    yield near(
      5,
      `states at a fine node: ${states.join(", ").replaceAll("cell/", "")}`,
      states.length,
      2,
      0,
    );
  }
}

export function* againstOneRank(): Generator<CheckResult> {
  const gap = gapBetween(patch, patch, 25, Comm.self());
  yield atMost(6, `V on ${Comm.world().size} ranks against 1 (mV)`, gap, 1e-4);
}

export function rankCounts(): AsyncGenerator<CheckResult> {
  return onSeveralRanks(import.meta.url, againstOneRank);
}
