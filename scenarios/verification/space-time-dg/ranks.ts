/** The end of check 4: several ranks against one. */
import { fileURLToPath } from "node:url";
import { spawnRanks } from "../../../src/cluster/mpirun.ts";
import { Comm } from "../../../src/native/comm.ts";
import { launchedAsRank } from "../../../src/native/runtime.ts";
import type { Slab } from "../../../src/physics/space-time/slabs.ts";
import { atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { gap } from "../bench/forests.ts";
import { solveHeat } from "./heat.ts";
import { CORNER, outcomeOf } from "./tissue.ts";

/** On a job of several ranks. */
export function* againstOneRank(): Generator<CheckResult> {
  const world = Comm.world(), teams = [world, Comm.self()], name = `1 and ${world.size} ranks`;
  for (const [dimension, depth, uniformError] of [[2, 2, 1.667], [3, 1, 0.975]]) {
    let share = 0;
    const visit = ({ mesh: { forest: { comm, nodes } } }: Slab) =>
      share = Math.max(share, comm.max(nodes) * comm.size / comm.sum(nodes));
    const [shared, alone] = teams.map((comm) =>
      solveHeat({
        dimension,
        depth,
        uniformError,
        slabs: 2,
        comm,
        visit,
        settings: { tolerance: 1e-9 },
      })
    );
    const what = `${name}, adaptive heat in ${dimension}+1`;
    yield atMost(
      4,
      `${what}: difference in the error`,
      Math.abs(shared.gradient - alone.gradient),
      1e-6,
    );
    yield atMost(4, `${what}: the fullest rank's nodes over an even share`, share, 1.25);
  }
  const corner = CORNER.with({ method: { tolerance: "1e-8 mV" }, time: { end: "0.375 ms" } });
  const [shared, alone] = teams.map((comm) => outcomeOf(corner, comm).voltage);
  yield atMost(4, `${name}, adaptive sheet: voltage (mV)`, gap(world, shared, alone), 1e-6);
}

export async function* ranks(): AsyncGenerator<CheckResult> {
  if (Comm.world().size > 1) return yield* againstOneRank();
  // A job of one rank has no other to compare with, and cannot start one.
  for (const size of launchedAsRank() ? [] : [2, 3]) {
    const job = spawnRanks(size, 1, ["run", fileURLToPath(import.meta.url)], "piped");
    yield* JSON.parse(await new Response(job.stdout).text());
  }
}

if (import.meta.main) {
  const rows = [...againstOneRank()];
  if (Comm.world().rank === 0) console.log(JSON.stringify(rows));
}
