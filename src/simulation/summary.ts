/** Gathers the account of a run from its parts and its ranks. */
import { peakMemoryMb } from "../native/memory.ts";
import { tidy } from "../physics/clock.ts";
import type { Physics } from "../physics/physics.ts";
import type { Recorder } from "../results/recorder.ts";
import type { Summary } from "../results/summary.ts";
import { voxelSummary } from "../results/voxels.ts";
import type { Plan } from "./setup.ts";
import { versions } from "./versions.ts";

/** What only the run loop knows. */
interface Course extends Pick<Summary, "resumedFromMs" | "seconds"> {
  /** In ms, where this part of the run began. */
  firstTime: number;
}

/** Collective. */
export function summaryOf(
  { context: { comm, threads }, settings, warnings }: Plan,
  physics: Physics,
  recorder: Recorder,
  { firstTime, resumedFromMs, seconds }: Course,
): Summary {
  const { cells, clock, coarseCells, cutCells, solver, space: { mesh }, unknowns } = physics;
  const { beats, probes, reentry } = recorder;
  return {
    format: 1,
    status: clock.reached(settings.time.end) ? "done" : "stopped",
    ranks: comm.size,
    threads,
    unknowns,
    steps: clock.steps,
    timeMs: tidy(clock.time),
    resumedFromMs,
    activatedFraction: physics.activatedFraction?.() ?? comm.sum(beats.activated) / cells,
    peakMemoryMb: comm.max(peakMemoryMb()),
    seconds: comm.broadcast(seconds),
    phases: Object.fromEntries(
      Object.entries(physics.phases.seconds).map(([name, own]) => [
        name,
        { seconds: comm.sum(own) / comm.size, slowest: comm.max(own) },
      ]),
    ),
    solver,
    ...physics.cellWork && { cellWork: physics.cellWork() },
    ...coarseCells && { coarseCells },
    ...cutCells && { cutCells },
    ...mesh.lattice &&
      { voxels: voxelSummary(mesh, clock.time - firstTime, comm.max(seconds.stepping)) },
    ...reentry && { reentry: reentry.summary() },
    warnings: [...warnings],
    versions: versions(),
    probes: Object.fromEntries(probes.names.map((name) => [name, recorder.probe(name)])),
  };
}
