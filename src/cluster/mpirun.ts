/** Starts this program again as the ranks of an MPI job on this machine. */
import { fileURLToPath } from "node:url";
import { RunError } from "../input/error.ts";
import { words } from "../native/compiler.ts";
import { kernels } from "../native/kernels.ts";
import { buildShim, findPetsc } from "../native/petsc.ts";
import { onTerminal, TERMINAL_VARIABLE } from "../simulation/progress.ts";

const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));

/** The launcher that belongs to PETSc's MPI, unless `RHEOBASE_MPIRUN` names another. */
export function mpirunCommand(): string[] {
  const named = words(Deno.env.get("RHEOBASE_MPIRUN"));
  return named.length ? named : [findPetsc().variable("MPIEXEC")[0] ?? "mpiexec"];
}

/** Open MPI reads these, and other MPIs ignore them. */
function openMpiSettings(ranks: number, threads: number): Record<string, string> {
  const inAllocation = Deno.env.has("SLURM_JOB_ID");
  return {
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    OMPI_MCA_rmaps_base_oversubscribe: "1",
    PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
    // A rank that fails says why; the launcher's own account would bury that.
    OMPI_MCA_orte_execute_quiet: "1",
    // Bound ranks would confine their threads to a core, and two jobs would share the first cores.
    OMPI_MCA_hwloc_base_binding_policy: "none",
    // One machine needs no search for networks.
    ...inAllocation ? {} : { OMPI_MCA_pml: "ob1" },
    ...ranks * threads > navigator.hardwareConcurrency
      ? { OMPI_MCA_mpi_yield_when_idle: "1", OMP_WAIT_POLICY: "passive" }
      : {},
  };
}

/** Starts Deno with `args`, which follow its subcommand's usual flags, on `ranks` ranks. */
export function spawnRanks(
  ranks: number,
  threads: number,
  [subcommand, ...args]: string[],
  stdout: "inherit" | "piped" = "inherit",
): Deno.ChildProcess {
  buildShim();
  kernels();
  const [command, ...flags] = mpirunCommand();
  const deno = [Deno.execPath(), subcommand, "--allow-all", "--quiet", "--no-check"];
  try {
    return new Deno.Command(command, {
      args: [...flags, "-n", `${ranks}`, ...deno, "--config", CONFIG, ...args],
      env: {
        ...openMpiSettings(ranks, threads),
        ...Deno.env.toObject(),
        [TERMINAL_VARIABLE]: onTerminal() ? "1" : "0",
      },
      stdin: "null",
      stdout,
    }).spawn();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new RunError(
      `"${command}" is missing. Load MPI, or name its launcher in RHEOBASE_MPIRUN.`,
    );
  }
}

/** Runs this same command line on `ranks` ranks, and returns the job's exit status. */
export async function relaunch(ranks: number, threads: number): Promise<number> {
  const job = spawnRanks(ranks, threads, ["run", fileURLToPath(Deno.mainModule), ...Deno.args]);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    Deno.addSignalListener(signal, () => job.kill(signal));
  }
  return (await job.status).code;
}
