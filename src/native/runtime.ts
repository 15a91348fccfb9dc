/** The life of MPI and PETSc in this process. They start when first needed. */
import { openShim, type ShimLibrary } from "./bindings/shim.ts";
import { toCString } from "./crossing.ts";
import { buildShim } from "./petsc.ts";

let library: ShimLibrary | undefined;
let petscOptions: string[] = [];

/** Whether `mpirun` or `srun` started this process as one of its ranks. */
export function launchedAsRank(): boolean {
  return ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"].some((name) => Deno.env.has(name));
}

/** Sets the variables that the user has not. */
function suggestEnvironment(variables: Record<string, string>): void {
  for (const [name, value] of Object.entries(variables)) {
    if (!Deno.env.has(name)) Deno.env.set(name, value);
  }
}

/** Gives PETSc its command line. It has no effect once the runtime has started. */
export function setPetscOptions(options: string[]): void {
  petscOptions = options;
}

/** The shim, with MPI and PETSc running. Collective on its first call. */
export function shim(): ShimLibrary {
  if (library) return library;
  const opened = openShim(buildShim());
  const before = Deno.env.toObject();
  if (!launchedAsRank()) {
    // A lone rank needs neither Open MPI's daemon nor its search for networks: 0.3 s of start-up.
    suggestEnvironment({ OMPI_MCA_ess_singleton_isolated: "1", OMPI_MCA_pml: "ob1" });
  }
  opened.runtimeStart(petscOptions.length, toCString(petscOptions.join("\0")));
  // What MPI added would make a child process take itself for a rank of this job.
  if (!("PMIX_RANK" in before || "OMPI_COMM_WORLD_SIZE" in before)) {
    for (const name of Object.keys(Deno.env.toObject())) {
      if (!(name in before) && /^(OMPI|PMIX|ORTE)_/.test(name)) Deno.env.delete(name);
    }
  }
  return library = opened;
}

export function runtimeStarted(): boolean {
  return library !== undefined;
}

/** The versions of the native libraries. */
export function nativeVersions(): Record<string, string> {
  return Object.fromEntries(shim().runtimeVersions().split("\n").map((line) => line.split("=")));
}

/** The PETSc options given that nothing has read so far. */
export function unusedPetscOptions(): string[] {
  const used = new Int32Array(1);
  return petscOptions.filter((word) => {
    if (!/^-[a-z]/i.test(word) || /^-(options_|log_|memory_view)/.test(word)) return false;
    shim().runtimeOptionUsed(word.slice(1), used);
    return used[0] === 0;
  });
}
