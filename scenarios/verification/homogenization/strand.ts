/** A strand of myocytes cell by cell, against a cable with the conductivities of one of them. */
import { type CheckResult, near } from "../../../src/simulation/verification.ts";
import cellByCell from "../../emi-strand.ts";
import homogenized from "../../homogenized-strand.ts";
import { activations } from "../bench/probes.ts";
import { Watched } from "../bench/watched.ts";

export function* strand(): Generator<CheckResult> {
  const [cells, continuum] = [cellByCell, homogenized].map((scenario) => {
    using run = new Watched(scenario);
    const [first, second] = activations(run, 8);
    return 0.8 / (second - first);
  });
  yield near(
    7,
    "the homogenized strand's velocity in m/s, against that cell by cell",
    continuum,
    cells,
    cells / 10,
  );
}
