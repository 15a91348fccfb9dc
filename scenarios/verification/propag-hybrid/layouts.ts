/** The same answer from any layout of ranks and threads. */
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { spawnRanks } from "../../../src/cluster/mpirun.ts";
import { RunError } from "../../../src/input/error.ts";
import { Comm } from "../../../src/native/comm.ts";
import { launchedAsRank } from "../../../src/native/runtime.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { Scratch, shell } from "./images.ts";
import { measureLayout, type Trial, writeReference } from "./layout.ts";

type Measured = ReturnType<typeof measureLayout>;

const PROGRAM = fileURLToPath(new URL(`layout${extname(import.meta.url)}`, import.meta.url));

async function onRanks(ranks: number, trial: Trial): Promise<Measured> {
  const job = spawnRanks(ranks, 1, ["run", PROGRAM, JSON.stringify(trial)], "piped");
  const text = await new Response(job.stdout).text();
  if ((await job.status).success) return JSON.parse(text);
  throw new RunError(`The shell did not run on ${ranks} ranks.`);
}

/** A job cannot start another, so under `--ranks` its own ranks stand for the 2 and the 4. */
export async function* layouts(side = 0.25): AsyncGenerator<CheckResult> {
  using scratch = new Scratch();
  const comm = Comm.world(), trial = { scenario: shell(scratch, side), folder: scratch.folder };
  comm.onRoot(() => writeReference(trial));
  const all = launchedAsRank() ? [[comm.size, 1], [comm.size, 2]] : [[2, 1], [1, 2], [4, 1]];
  for (const [ranks, threads] of all) {
    const measured = ranks === comm.size
      ? measureLayout(trial, { comm, threads })
      : await onRanks(ranks, trial);
    const name = `${ranks}×${threads}`;
    yield atLeast(4, `${name}: nodes that are excited after 200 steps`, measured.excited, 100);
    yield atMost(4, `${name}: V against 1×1 (mV)`, measured.difference, 1e-9);
    if (ranks <= 2) {
      yield near(
        4,
        `${name}: duplicated nodes in a 64³ box (%)`,
        100 * measured.duplicatedInBox,
        100 * (ranks - 1) / 65,
        0.005,
      );
    }
    if (ranks === 1) continue;
    yield atMost(4, `${name}: copies that differ from their owner`, measured.unequalCopies, 0);
    yield atMost(4, `${name}: imbalance of voxels (%)`, 100 * measured.imbalance, 5);
    if (ranks >= 4) yield atLeast(4, `${name}: ranks whose tile is empty`, measured.emptyTiles, 1);
  }
}
