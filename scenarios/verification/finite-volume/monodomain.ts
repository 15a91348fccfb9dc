/** Fronts of FitzHugh and Nagumo's cell, and diffusion through layers. */
import { stepForUniqueness } from "../../../src/cells/implicit.ts";
import type { Monodomain } from "../../../src/physics/monodomain/monodomain.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { cellAverages, coarsened, errorNorms } from "../../../src/spaces/finite-volume/averages.ts";
import { PASSIVE } from "../bench/passive.ts";
import { activations } from "../bench/probes.ts";
import { largest, millivolts } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { ballAtOrigin, begin, cellsOf, example2, runTo } from "./bench.ts";

const front = (x: number, t: number): number =>
  1 / (1 + 1e-4 * Math.exp((x - 0.4 * Math.SQRT2 * t) / Math.SQRT2));

/** Example 1's L1 error, in mm and ms. */
function frontError(cells: number, stepFor: (h: number) => number): number {
  const h = 32 / cells, step = stepFor(h);
  const waveform = (x: number) =>
    Array.from(
      { length: Math.round(10 / step) + 1 },
      (
        _,
        n,
      ): [`${number} ms`, `${number} mV`] => [
        `${n * step} ms`,
        `${millivolts(front(x, n * step))} mV`,
      ],
    );
  using run = new Watched(example2.with({
    mesh: { box: `32 ${3 * h} mm`, spacing: `${h} mm` },
    tissue: {
      parameters: { "cell.tau": 1 / 1.6, "cell.epsilon": 0 },
      conductivity: "1.6 S/m",
      calibratedFor: "0.565685 m/s",
    },
    boundaries: [{ side: "x-", waveform: waveform(0) }, { side: "x+", waveform: waveform(32) }],
    time: { step: `${step} ms` },
  }));
  begin(run, (x) => front(x, 0));
  runTo(run, 10);
  const exact = cellAverages(cellsOf(run), (x) => millivolts(front(x, 10)));
  return errorNorms(cellsOf(run), run.physics.voltage, exact).l1 / 100;
}

export function* exactFront(): Generator<CheckResult> {
  const series = [
    ["h²/4", (h: number) => h * h / 4, [1.67e-4, 4.14e-5, 1.03e-5], 2, 0.1],
    ["h/2", (h: number) => h / 2, [1.62e-3, 8.7e-4, 4.5e-4], 0.975, 0.125],
  ] as const;
  for (const [name, stepFor, expected, order, margin] of series) {
    const errors = expected.map((_, k) => frontError(64 << k, stepFor));
    for (const [k, error] of errors.entries()) {
      yield near(
        1,
        `the front's L1 error on ${64 << k} cells with Δt = ${name}`,
        error,
        expected[k],
        0.2 * expected[k],
      );
      if (k > 0) yield near(1, "its order", Math.log2(errors[k - 1] / error), order, margin);
    }
  }
}

/** The scheme's equations, written out for a cable of Example 2, hold after every step. */
export function* wholeResidual(): Generator<CheckResult> {
  const h = 0.15625, step = 0.01, count = 32;
  using run = new Watched(
    example2.with({ mesh: { box: `${count * h} mm` }, time: { step: `${step} ms` } }),
  );
  const { comm, ids, owned } = cellsOf(run);
  const state = (): Float64Array[] => {
    const { voltage, "cell/cell.w": gate } = run.physics.save().arrays;
    return [voltage.map((mV) => (mV + 80) / 100), gate].map((own) => {
      const all = new Float64Array(count);
      for (let p = 0; p < owned; p++) all[ids[p]] = own[p];
      return comm.reduce("sum", all);
    });
  };
  begin(run, ballAtOrigin);
  let worst = 0;
  for (let n = 1; n <= 50; n++) {
    const [v0, w0] = state();
    runTo(run, n * step);
    const [v, w] = state();
    v.forEach((own, k) => {
      const diffusion = ((v[k - 1] ?? own) - 2 * own + (v[k + 1] ?? own)) / h ** 2;
      const reaction = 100 * (own * (1 - own) * (own - 0.25) - w[k]);
      worst = largest([
        worst,
        own - v0[k] - step * (diffusion + reaction),
        w[k] - w0[k] - step * (0.16875 * own - w[k]),
      ]);
    });
  }
  yield atMost(
    1,
    "the residual of v and w in the fully implicit equations, over 50 steps",
    worst,
    1e-8,
  );
}

export function* layers(): Generator<CheckResult> {
  const tissue = { cell: PASSIVE, surfaceToVolume: "100 /mm", capacitance: "1 uF/cm2" } as const;
  const layered = example2.with({
    method: { newtonTolerance: "1e-11 mV" },
    mesh: {
      box: null,
      spacing: null,
      grid: [[{ length: "1 mm", spacing: "0.1 mm" }, { length: "3 mm", spacing: "0.3 mm" }]],
      regions: [{ tag: 1, box: { from: "1 mm", to: "4 mm" } }],
    },
    tissue: [{ ...tissue, conductivity: "0.01 S/m" }, {
      ...tissue,
      region: 1,
      conductivity: "1 S/m",
    }],
    time: { step: "1 ms" },
  });
  using held = new Watched(layered.with({
    boundaries: [{ side: "x-", voltage: "10 mV" }, { side: "x+", voltage: "0 mV" }],
    time: { step: "10 ms" },
  }));
  runTo(held, 1000);
  const { comm, points } = cellsOf(held), exact = 10 / (1 / 0.01 + 3 / 1);
  const fluxes = held.physics.voltage.map((v, p) =>
    points[3 * p] < 1 ? 0.01 * (10 - v) / points[3 * p] : v / (4 - points[3 * p])
  );
  yield atMost(
    2,
    "the relative error of the steady flux through two layers, at any cell",
    comm.max(largest(fluxes.map((flux) => flux / exact - 1))),
    1e-10,
  );

  using closed = new Watched(layered);
  const { physics: { voltage } } = closed, { cells: { grid }, ids } = cellsOf(closed);
  const charge = (): number =>
    comm.sum(voltage.reduce((sum, v, p) => sum + grid.volume(ids[p]) * v, 0));
  begin(closed, (x) => 1 + x * x / 16);
  const before = charge();
  runTo(closed, 100);
  yield atMost(
    2,
    "the relative drift of Σ|K|v over 100 steps with no flux",
    Math.abs(charge() / before - 1),
    1e-10,
  );
}

export function* cube(): Generator<CheckResult> {
  using run = new Watched(example2.with({ probes: { far: "5 0 0 mm" } }));
  begin(run, ballAtOrigin);
  yield near(5, "when v reaches 0.5 at r = 0.5, on 40³ cells", activations(run, 3)[0], 1.77, 0.177);
  const { comm, ids, owned } = cellsOf(run), all = new Float64Array(40 ** 3);
  for (let p = 0; p < owned; p++) all[ids[p]] = run.physics.voltage[p] / 100;
  comm.reduce("sum", all);
  const changes = all.map((v, cell) => {
    const [i, j, k] = [cell % 40, (cell / 40 | 0) % 40, cell / 1600 | 0];
    return largest([v - all[j + 40 * i + 1600 * k], v - all[k + 40 * j + 1600 * i]]);
  });
  yield atMost(5, "the change in v when two axes are swapped", largest(changes), 1e-8);
  const [{ stepper }] = (run.physics as Monodomain).populations;
  yield near(
    5,
    "the step below which the solution is surely unique",
    stepForUniqueness(stepper.model),
    9.9e-5,
    1e-6,
  );
}

/** The paper's grids of 16³ to 128³ cells, in the corner that the front has reached by t = 1. */
export function* cubeLevels(): Generator<CheckResult> {
  using runs = new DisposableStack();
  const [coarse, middle, fine, finest] = [16, 32, 64, 128].map((cells) => {
    const run = runs.use(
      new Watched(
        example2.with({
          mesh: { box: "5 5 5 mm", spacing: `${10 / cells} mm` },
          time: { step: `${0.256 / cells} ms` },
        }),
      ),
    );
    begin(run, ballAtOrigin);
    runTo(run, 1);
    return run;
  });
  const errors = [coarse, middle, fine].map((run) =>
    errorNorms(
      cellsOf(run),
      run.physics.voltage,
      coarsened(cellsOf(finest), finest.physics.voltage, cellsOf(run)),
    ).l1
  );
  yield atLeast(
    5,
    "the L1 order from 32³ to 64³ cells, against 128³",
    Math.log2(errors[1] / errors[2]),
    0.9,
  );
}
