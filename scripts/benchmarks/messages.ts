/**
 * What the busiest rank sends in a step, as a box grows with the ranks. Each has the share of one
 * of 4096 in 10⁸ unknowns. Counts need no quiet machine, and no more cores than it has.
 */
import { compile } from "../../src/native/compiler.ts";
import { findPetsc } from "../../src/native/petsc.ts";
import { type Figure, runSlab } from "../measure.ts";

const SPACING = 0.2, STEP = 0.02;
/** The nodes along a rank's cube, and the steps between the two runs whose difference is taken. */
const CASES = { monodomain: { side: 29, steps: 200 }, bidomain: { side: 23, steps: 50 } };
const BLOCKS = [[2, 1, 1], [2, 2, 2], [4, 2, 2], [4, 4, 2]];

/** For each rank of a run: its messages, their bytes, and its collectives. */
function tallied(library: string, settings: string[], ranks: number) {
  const folder = Deno.makeTempDirSync();
  Deno.env.set("LD_PRELOAD", library);
  Deno.env.set("RB_TALLY", folder);
  try {
    const summary = runSlab(settings, ranks);
    const read = (rank: number): number[] => JSON.parse(Deno.readTextFileSync(`${folder}/${rank}`));
    return { summary, counts: Array.from({ length: ranks }, (_, rank) => read(rank)) };
  } finally {
    Deno.env.delete("LD_PRELOAD");
    Deno.removeSync(folder, { recursive: true });
  }
}

export default function* (): Generator<Figure> {
  const compiler = findPetsc().variable("CC");
  const library = compile({ name: "tally", folder: "tally", compiler, flags: ["-O2"] });
  for (const [physics, { side, steps }] of Object.entries(CASES)) {
    for (const blocks of BLOCKS) {
      const ranks = blocks.reduce((a, b) => a * b), name = `${physics}, ${ranks} ranks`;
      const box = blocks.map((count) => (SPACING * (side * count - 1)).toFixed(1)).join(" ");
      const [short, long] = [steps, 2 * steps].map((count) =>
        tallied(library, [
          ...[`physics=${physics}`, `mesh.box=${box} mm`, `time.end=${count * STEP} ms`],
          ...["probes={P1: 0 0 0 mm}", "checkpoint.atEnd=false", "output.report=false"],
          `time.step=${STEP} ms`,
        ], ranks)
      );
      const [messages, bytes, collectives] = [0, 1, 2].map((k) =>
        Math.max(...long.counts.map((own, rank) => own[k] - short.counts[rank][k])) / steps
      );
      yield { what: `${name}: messages`, value: messages, unit: "a step" };
      yield { what: `${name}: sent`, value: bytes / 1000, unit: "kB a step" };
      yield { what: `${name}: collectives`, value: collectives, unit: "a step" };
      const { meanIterations } = long.summary.solver;
      if (meanIterations) yield { what: `${name}: iterations`, value: meanIterations, unit: "" };
    }
  }
}
