/** Four of Newton's methods on one tensile test. */
import { atLeast, atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { largest } from "../bench/values.ts";
import { basicCell, SOFT, STIFF, type Stretched, stretched, tensile } from "./bench.ts";

const FOUR = ["nested", "block", "old-modes", "superposition"] as const;
/** From a separate program. */
const CASES = [
  { name: "stiff", materials: [SOFT, STIFF], stress: 0.033406926, lateral: 0.93435101 },
  { name: "soft", materials: [STIFF, SOFT], stress: 2.5229325, lateral: 0.93216202 },
] as const;

type Answer = Pick<Stretched, "stress" | "lateral">;
const gap = (runs: Answer[], to: Answer): number =>
  largest(runs.flatMap(({ stress, lateral }) => [stress - to.stress, lateral - to.lateral]));

export function* sameAnswer(): Generator<CheckResult> {
  const counts: number[][] = [];
  for (const known of CASES) {
    const [material, centre] = known.materials, what = `a ${known.name} centre`;
    const test = tensile.with({ solid: { unitCell: basicCell(material, centre) } });
    const runs = FOUR.map((algorithm) => stretched(test.with({ method: { algorithm } })));
    counts.push(runs.map(({ iterations }) => iterations));
    yield atMost(
      3,
      `${what}: the four algorithms' error in stress and lateral stretch`,
      gap(runs, known),
      1e-7,
    );
    yield atMost(3, `${what}: their differences`, gap(runs, runs[0]), 1e-8);
    const others = [
      { solid: { unitCell: { tiles: 2 } } },
      { method: { cellSolver: "direct", cellsPerHexahedron: 8 } },
      { method: { elements: "tetrahedra" } },
    ] as const;
    const changed = others.map((change) => stretched(test.with(change)));
    yield atMost(
      3,
      `${what}: the change with tiles, direct solves in 8 cells, or tetrahedra`,
      gap(changed, runs[0]),
      1e-8,
    );
  }
  const reduced = stretched(tensile.with({ method: { algorithm: "reduced" } }));
  const error = Math.abs(reduced.stress / CASES[0].stress - 1);
  yield atLeast(
    3,
    "the share by which the reduced model, out of balance, misses the stress",
    error,
    1e-5,
  );
  yield atMost(3, "the same", error, 0.05);
  const [[nested, block, old, superposed]] = counts;
  for (const [name, count] of Object.entries({ nested, block, superposition: superposed })) {
    yield atMost(4, `the iterations of ${name}`, count, 6);
  }
  const passed = old > superposed && old <= 15;
  yield {
    number: 4,
    check: "the iterations of old-modes",
    measured: old,
    expected: `${superposed + 1} to 15`,
    passed,
  };
}

/** With 9³ elements. */
export const tiled = tensile.with({ solid: { unitCell: { tiles: 3 } } });

/** The times are in `scripts/benchmark homogenization`. */
export function* cost(): Generator<CheckResult> {
  const [nested, block, superposed] = (["nested", "block", "superposition"] as const).map((
    algorithm,
  ) => stretched(tiled.with({ method: { algorithm } })).solves);
  for (const [name, solves] of Object.entries({ nested, block })) {
    yield atLeast(
      5,
      `the cell solves of ${name}, over those of superposition`,
      solves / superposed,
      3,
    );
  }
}
