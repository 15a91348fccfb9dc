/** Memory and set-up time as the slab grows to four million nodes. */
import { type Figure, runSlab } from "../measure.ts";

/** Cells along the slab's 20, 7 and 3 mm. */
const GRIDS = [[200, 70, 30], [270, 94, 40], [424, 148, 64]];

export default function* (): Generator<Figure> {
  const run = (cells: number[]) => {
    const spacing = [20, 7, 3].map((length, axis) => length / cells[axis]).join(" ");
    const settings = [`mesh.spacing=${spacing} mm`, "time.end=0.1 ms", "output.every=0.1 ms"];
    // The first run fills the cache with the cables for this spacing.
    runSlab([...settings, `mesh.box=${spacing} mm`, "probes=null"]);
    return runSlab(settings);
  };
  const idle = run([2, 1, 1]), costs: number[] = [];
  yield { what: "an idle rank", value: idle.peakMemoryMb, unit: "MB" };
  for (const { unknowns, peakMemoryMb, seconds } of GRIDS.map(run)) {
    const bytes = 2 ** 20 * (peakMemoryMb - idle.peakMemoryMb) / unknowns;
    yield { what: `memory, ${unknowns} nodes`, value: bytes, unit: "bytes a node", most: 1000 };
    costs.push(1e6 * (seconds.setup - idle.seconds.setup) / unknowns);
    yield { what: `set-up, ${unknowns} nodes`, value: costs.at(-1)!, unit: "µs a node" };
  }
  const value = costs.at(-1)! / costs[0];
  yield { what: "set-up a node, largest over smallest", value, unit: "times", most: 1.3 };
}
