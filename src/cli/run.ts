import { join, parse } from "node:path";
import { InputError } from "../input/error.ts";
import { Comm } from "../native/comm.ts";
import { setPetscOptions } from "../native/runtime.ts";
import { latestFolder, unusedFolder } from "../results/folder.ts";
import type { Summary } from "../results/summary.ts";
import { loadFile, withSettings } from "../scenario/load.ts";
import { formatSeconds } from "../simulation/progress.ts";
import { Simulation } from "../simulation/simulation.ts";
import { becomeRank } from "./ranks.ts";
import { formatTable } from "./table.ts";

interface Options {
  out?: string;
  overwrite?: boolean;
  resume?: boolean;
  ranks?: number;
  threads?: number;
  set?: string[];
}

function probeTable({ probes }: Summary): string {
  const fixed = (value: number | null): string => value?.toFixed(2) ?? "-";
  return formatTable([
    ["probe", "activation (ms)", "APD90 (ms)", "peak (mV)"],
    ...Object.entries(probes).map(([name, { activationMs, apd90Ms, peakMv }]) => [
      name,
      ...[activationMs, apd90Ms, peakMv].map(fixed),
    ]),
  ]);
}

export async function run(file: string, options: Options, petscOptions: string[]): Promise<void> {
  setPetscOptions(petscOptions);
  await becomeRank(options, "SIGUSR1");
  if (options.threads) Deno.env.set("RHEOBASE_THREADS", `${options.threads}`);
  if (options.resume) Deno.env.set("RHEOBASE_RESUME", "1");
  const loaded = await loadFile(file), { overwrite, resume, set } = options;
  if (!loaded) {
    if (!set && options.out === undefined) return;
    const problem = "has no default export, so it ran as a script, without --set and --out.";
    throw new InputError(problem, { file });
  }
  const scenario = await withSettings(loaded, set), usual = join("results", parse(file).name);
  const choose = resume ? latestFolder : unusedFolder;
  const out = options.out ?? (overwrite ? usual : Comm.world().onRoot(() => choose(usual)));
  const simulation = await Simulation.open(scenario, { out, overwrite, resume });
  // Not held with `using`: after an error on one rank alone, disposal would wait for the others.
  const summary = simulation.run();
  simulation[Symbol.dispose]();
  if (simulation.rank > 0) return;
  const { unknowns, steps, seconds, activatedFraction } = summary;
  if (Object.keys(summary.probes).length) console.log(probeTable(summary));
  console.error(
    `${unknowns} unknowns, ${steps} steps in ${formatSeconds(seconds.total)}; ` +
      `${Math.floor(1000 * activatedFraction) / 10}% activated. Results are in ${out}`,
  );
}
