/** Starts this program again as the ranks of an MPI job on this machine. */
import { fileURLToPath } from "node:url";
import { words } from "../native/compiler.ts";
import { kernels } from "../native/kernels.ts";
import { buildShim, findPetsc } from "../native/petsc.ts";
import { system } from "../native/system.ts";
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

/**
 * Runs its arguments, and ends them if its input closes, as that does when this process is killed.
 * The job has a process group of its own, since Ctrl-C would make mpirun kill the ranks at once.
 */
const TETHER = `command -v "$1" > /dev/null || { echo "\\"$1\\" is missing. $0" >&2; exit 1; }
exec 3<&0; (read _ <&3; kill $$) > /dev/null 2>&1 & exec "$@" < /dev/null 3<&-`;
const ADVICE = "Load MPI, or name its launcher in RHEOBASE_MPIRUN.";

/** Starts Deno with `args`, which follow its subcommand's usual flags, on `ranks` ranks. */
export function spawnRanks(
  ranks: number,
  threads: number,
  [subcommand, ...args]: string[],
  stdout: "inherit" | "piped" = "inherit",
): Deno.ChildProcess {
  buildShim();
  kernels();
  system();
  const deno = [Deno.execPath(), subcommand, "--allow-all", "--quiet", "--no-check"];
  const launch = [...mpirunCommand(), "-n", `${ranks}`, ...deno, "--config", CONFIG, ...args];
  const job = new Deno.Command("sh", {
    args: ["-c", TETHER, ADVICE, ...launch],
    env: {
      ...openMpiSettings(ranks, threads),
      ...Deno.env.toObject(),
      [TERMINAL_VARIABLE]: onTerminal() ? "1" : "0",
    },
    stdin: "piped",
    stdout,
    detached: true,
  }).spawn();
  job.status.then(() => job.stdin.close());
  return job;
}

/**
 * Runs this same command line on `ranks` ranks, and returns the job's exit status. A signal is
 * passed on as `stop`, but a second Ctrl-C ends the job.
 */
export async function relaunch(ranks: number, threads: number, stop: Deno.Signal): Promise<number> {
  const job = spawnRanks(ranks, threads, ["run", fileURLToPath(Deno.mainModule), ...Deno.args]);
  let interrupts = 0;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1"] as const) {
    Deno.addSignalListener(
      signal,
      () => job.kill(signal === "SIGINT" && interrupts++ ? "SIGTERM" : stop),
    );
  }
  return (await job.status).code;
}
