/** Example 3: a mode that decays, plane waves, and a bump that spreads. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { coarsened, errorNorms } from "../../../src/spaces/finite-volume/averages.ts";
import { PASSIVE } from "../bench/passive.ts";
import { activations, probesAt } from "../bench/probes.ts";
import { largest } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { begin, cellsOf, example3, runTo, smoothBump } from "./bench.ts";

export function* mode(): Generator<CheckResult> {
  const h = 10 / 32, step = 0.05;
  using run = new Watched(example3.with({
    method: { newtonTolerance: "1e-9 mV", tolerance: 1e-12 },
    tissue: { cell: PASSIVE, parameters: null },
    time: { step: `${step} ms` },
  }));
  const { physics } = run, { comm, points } = cellsOf(run), { voltage } = physics;
  const [inside, outside] = [0.331525, 0.33514].map((sum) =>
    sum * 4 / h ** 2 * Math.sin(Math.PI * h / 20) ** 2
  );
  const divisor = 1 + step * inside * outside / (inside + outside) / 0.1;
  voltage.forEach((_, p) =>
    voltage[p] = 100 * Math.cos(Math.PI * points[3 * p] / 10) *
      Math.cos(Math.PI * points[3 * p + 1] / 10)
  );
  let [decay, potential, mean] = [0, 0, 0];
  for (let n = 1; n <= 10; n++) {
    const before = voltage.slice();
    runTo(run, n * step);
    const { extracellular } = physics.snapshot();
    decay = largest([decay, ...voltage.map((v, p) => v - before[p] / divisor)]);
    potential = largest([
      potential,
      ...voltage.map((v, p) => extracellular[p] + inside * v / (inside + outside)),
    ]);
    mean = largest([mean, comm.sum(extracellular.reduce((a, b) => a + b, 0)) / 32 ** 2]);
  }
  yield atMost(3, "the error of a mode's decay in a step", comm.max(decay) / 100, 1e-8);
  yield atMost(3, "the error of its extracellular potential", comm.max(potential) / 100, 1e-8);
  yield atMost(3, "that potential's mean", mean / 100, 1e-12);
}

export function* planeWaves(): Generator<CheckResult> {
  const h = 10 / 512;
  for (const [axis, name, expected] of [[0, "along", 0.654], [1, "across", 0.302]] as const) {
    const turned = (length: number, width: number) => axis ? [width, length] : [length, width];
    const [x, y] = turned(10, 2 * h);
    using run = new Watched(example3.with({
      mesh: { box: `${x} ${y} mm`, spacing: `${h} mm` },
      time: { step: "0.00025 ms" },
      probes: probesAt([3, 5].map((place) => turned(axis ? place / 2 : place, h))),
    }));
    begin(run, (...position) => +(position[axis] < (axis ? 0.5 : 1)));
    const [first, second] = activations(run, 3);
    yield near(
      4,
      `the speed ${name} the fibres (cm/ms)`,
      (axis ? 0.1 : 0.2) / (second - first),
      expected,
      0.03 * expected,
    );
  }
}

/** By symmetry, a quarter of the square around the bump stands for all of it. */
export function* bump(): Generator<CheckResult> {
  using runs = new DisposableStack();
  const levels = [32, 64, 128, 256].map((cells) => {
    const run = runs.use(
      new Watched(
        example3.with({
          mesh: { box: "5 5 mm", spacing: `${10 / cells} mm` },
          time: { step: `${0.32 / cells} ms` },
        }),
      ),
    );
    begin(run, smoothBump);
    runTo(run, 0.1);
    return { mesh: cellsOf(run), fields: run.physics.snapshot() };
  });
  const finest = levels.pop()!;
  for (const name of ["voltage", "extracellular"]) {
    const errors = levels.map(({ mesh, fields }) =>
      errorNorms(mesh, fields[name], coarsened(finest.mesh, finest.fields[name], mesh))
    );
    for (const [norm, label] of [["l1", "L1"], ["l2", "L2"], ["largest", "L∞"]] as const) {
      yield atLeast(
        4,
        `the ${label} order of the ${name} field from 64² to 128² cells, against 256²`,
        Math.log2(errors[1][norm] / errors[2][norm]),
        0.9,
      );
    }
  }
}
