/** The commands for many runs, and for runs elsewhere. */
import type { Command } from "commander";
import { collect, count, counts, RANKS, SET, THREADS } from "./options.ts";

const FILE = ["<file>", "a .yaml, .json or .ts file"] as const;

function withJobOptions(command: Command): Command {
  return command
    .option("--out <folder>", "where the results go (default: under results/)")
    .option("--overwrite", "replace the results in that folder")
    .option(...SET, collect)
    .optionsGroup("For SLURM:")
    .option(
      "--site <file>",
      "the site profile (default: RHEOBASE_SITE, or ~/.config/rheobase/site.yaml)",
    )
    .option("--account <name>", "in place of the profile's")
    .option("--partition <name>", "in place of the profile's")
    .option("--name <name>", "the job's name")
    .option("--time <time>", 'the wall time of each part of the job, such as "90 min" or 01:30:00')
    .option("--after <job>", "wait until this job has succeeded; may be repeated", collect)
    .option("--wait", "return only when the job has ended")
    .option("--dry-run", "print the job script, and submit nothing");
}

export function addClusterCommands(program: Command, petsc: string[]): void {
  const submit = program.command("submit")
    .description("run a scenario or a script as a SLURM job that requeues itself until it is done")
    .argument(...FILE)
    .option(...RANKS, count)
    .option(...THREADS, count)
    .option("--resume", "go on from the results in the folder")
    .action(async (file, options) =>
      (await import("./submit.ts")).submitFile(file, { ...options, petsc })
    );

  const sweep = program.command("sweep")
    .description("run a scenario over a grid of values, and gather one table")
    .argument(...FILE)
    .requiredOption(
      "--vary <key.path=values>",
      "a key, and its values between commas; may be repeated",
      collect,
    )
    .option(...RANKS, count)
    .option(...THREADS, count)
    .option("--jobs <N>", "cases at a time on this machine (default: fill the cores)", count)
    .option("--slurm", "submit the cases as a job array")
    .action(async (file, options) =>
      (await import("./study.ts")).sweepFile(file, { ...options, petsc })
    );

  const scale = program.command("scale")
    .description("time a scenario on several counts of ranks and threads")
    .argument(...FILE)
    .option(
      "--ranks <N,N,...>",
      "the counts of ranks (default: powers of two, up to the cores)",
      counts,
    )
    .option("--threads <N,N,...>", "the counts of threads", counts)
    .option("--weak", "enlarge the mesh with the cores")
    .option("--repeats <N>", "keep the fastest of this many runs", count)
    .option("--slurm", "submit a job for each count")
    .action(async (file, options) =>
      (await import("./study.ts")).scaleFile(file, { ...options, petsc })
    );

  [submit, sweep, scale].forEach(withJobOptions);

  program.command("gather")
    .description("write the table of a sweep or a scaling study from its cases as they are")
    .argument("<folder>")
    .action(async (folder) => void (await import("../cluster/gather.ts")).gather(folder));

  program.command("status")
    .description("say how far jobs and results folders have come")
    .argument("[jobs...]", "job numbers or results folders (default: your jobs that SLURM knows)")
    .option("--json", "print the rows as JSON")
    .action(async (jobs, options) => (await import("./status.ts")).status(jobs, options));

  program.command("cancel")
    .description("cancel jobs; a run that is under way leaves a checkpoint")
    .argument("<jobs...>", "job numbers or results folders")
    .action(async (jobs) => (await import("./status.ts")).cancel(jobs));

  program.command("build")
    .description("compile ahead for every processor, so that runs need no compiler or network")
    .argument("[files...]", "the scenarios that will be run")
    .option(...SET, collect)
    .action(async (files, options) => (await import("./build.ts")).build(files, options));
}
