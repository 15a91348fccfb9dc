/** Checks 3 and 6: waves in ten Tusscher and Panfilov's tissue, by BDF2. */
import { type Changes, type Lengths, type ScenarioData, Simulation } from "rheobase";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { DEGREES, paperTissue, QUADRATURES } from "./bench.ts";

/** In m/s, by degree, from an independent program. */
const SPEEDS = { gauss: [0.548, 0.519, 0.511, 0.510], lobatto: [0.452, 0.507, 0.510, 0.510] };
const LIMIT = 0.509, WITH_SHORTER_STEPS = [0.535, 0.545, 0.549, 0.550], SHARE = 0.015;

async function activations(changes: Changes<ScenarioData>): Promise<number[]> {
  using sim = await Simulation.open(paperTissue.with(changes), { quiet: true });
  return Object.values(sim.run().probes).map(({ activationMs }) => activationMs ?? NaN);
}

async function speed(
  degree: number,
  quadrature: "gauss" | "lobatto",
  { cells = 80, step = 0.1 } = {},
) {
  const [first, second] = await activations({
    mesh: { box: "20 0.25 0.25 mm", spacing: `${20 / cells} 0.25 0.25 mm` },
    method: { space: "spectral", degree, quadrature },
    time: { end: "40 ms", step: `${step} ms` },
    probes: { first: "5 0 0 mm", second: "15 0 0 mm" },
  });
  return 10 / (second - first);
}

export async function* barSpeeds(): AsyncGenerator<CheckResult> {
  for (const quadrature of QUADRATURES) {
    for (const degree of DEGREES) {
      const expected = SPEEDS[quadrature][degree - 1],
        check = `speed at degree ${degree}, ${quadrature} (m/s)`;
      yield near(3, check, await speed(degree, quadrature), expected, SHARE * expected);
    }
  }
}

export async function* barLimits(): AsyncGenerator<CheckResult> {
  const limit = await speed(4, "gauss", { cells: 320 }), speeds = [await speed(4, "gauss")];
  yield near(3, "speed at degree 4 on 320 elements (m/s)", limit, LIMIT, SHARE * LIMIT);
  const linear = await speed(1, "gauss", { cells: 320 });
  const gain = Math.abs((linear - limit) / (speeds[0] - limit));
  yield atLeast(
    3,
    "error at degree 1 over that at degree 4, with 321 nodes along the bar",
    gain,
    2,
  );
  for (const [k, expected] of WITH_SHORTER_STEPS.entries()) {
    const step = 0.05 / 2 ** k;
    speeds.push(await speed(4, "gauss", { step }));
    yield near(3, `speed at steps of ${step} ms (m/s)`, speeds.at(-1)!, expected, SHARE * expected);
  }
  yield atLeast(
    3,
    "the last ratio of their differences",
    (speeds[3] - speeds[2]) / (speeds[4] - speeds[3]),
    3,
  );
}

/** On a slab of 6 × 2 × 1 mm with 54,000 nodes, against degree 4 with eight times as many. */
export async function* degreeAgainstSpacing(): AsyncGenerator<CheckResult> {
  const places = [3, 4, 5, 6].flatMap((x) =>
    [0, 1, 2].flatMap((y) => [0, 1].map((z): Lengths => `${x} ${y} ${z} mm`))
  );
  const run = (degree: number, spacing: number): Promise<number[]> =>
    activations({
      mesh: { box: "6 2 1 mm", spacing: `${spacing} mm` },
      method: { space: "spectral", degree },
      time: { end: "16 ms" },
      probes: Object.fromEntries(places.map((place) => [place, place])),
    });
  const reference = await run(4, 0.125);
  const errorOf = (times: number[]): number =>
    Math.hypot(...times.map((time, k) => time - reference[k]));
  const ratio = errorOf(await run(4, 0.25)) / errorOf(await run(1, 0.0625));
  yield atMost(
    6,
    "activation error at degree 4 over that at degree 1, with equal nodes",
    ratio,
    0.5,
  );
}
