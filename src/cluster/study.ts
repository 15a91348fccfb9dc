/** The cases of a sweep or a scaling study, on their way to this machine or to the queue. */
import { join, parse, resolve } from "node:path";
import { InputError } from "../input/error.ts";
import { exists, readText, writeAtomically } from "../input/files.ts";
import { clearResults, refuseResults, writeJson } from "../results/folder.ts";
import { readStudy, type Study, STUDY_FILE, type StudyCase, summaryIn } from "../results/study.ts";
import { standaloneText } from "../scenario/load.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { differences, portable } from "../simulation/identity.ts";
import { settingsOf, within } from "../simulation/setup.ts";
import { gather } from "./gather.ts";
import { enqueue, type Job, type JobOptions, refuseQueued } from "./job.ts";
import { LAUNCHER } from "./launcher.ts";
import { type CaseOptions, INPUT, prepare, runFlags } from "./submit.ts";

export interface Case extends StudyCase {
  scenario: Scenario;
}

export interface StudyPlan extends Pick<Study, "kind" | "keys"> {
  cases: Case[];
}

/** What a case was made from, with checksums in place of its files. */
const IDENTITY = "identity.json";
/** SLURM's usual limit on the tasks of an array. */
const LARGEST_ARRAY = 1000;

/** Whether a case still has to run. One that has results from another scenario is refused. */
function isPending(one: Case, identity: unknown, { out, overwrite }: CaseOptions): boolean {
  const folder = join(out, one.folder), summary = summaryIn(folder);
  const { time: { end } } = within(one.scenario, () => settingsOf(one.scenario)[1]);
  if (overwrite || !exists(join(folder, "scenario.json"))) return true;
  const [change] = differences(JSON.parse(readText(join(folder, IDENTITY))), identity);
  if (change) {
    const problem =
      `is from another scenario: ${change}.\n  Choose another folder, or pass --overwrite.`;
    throw new InputError(problem, { file: folder });
  }
  return summary?.status !== "done" || summary.timeMs < end - 1e-9;
}

/** The cases that are not done, and a function that writes the study's folder for them. */
export function survey(
  { kind, keys, cases }: StudyPlan,
  options: CaseOptions,
): [Case[], () => void] {
  const { out, overwrite } = options, checksums = new Map<string, string>();
  refuseResults(out);
  if ((readStudy(out)?.kind ?? kind) !== kind) {
    throw new InputError("holds another kind of study.", { file: out });
  }
  const identities = new Map(
    cases.map((one) => [
      one,
      portable(one.scenario.data, (path) => one.scenario.path(path), checksums),
    ]),
  );
  const pending = cases.filter((one) => isPending(one, identities.get(one), options));
  return [pending, () => {
    refuseQueued(out);
    for (const one of pending) {
      const folder = join(out, one.folder);
      Deno.mkdirSync(folder, { recursive: true });
      // A time that is measured must be that of a whole run.
      if (overwrite || kind !== "sweep") clearResults(folder);
      else if (summaryIn(folder)) Deno.removeSync(join(folder, "summary.json"));
      writeAtomically(join(folder, INPUT), standaloneText(one.scenario));
      writeJson(folder, IDENTITY, identities.get(one));
    }
    const listed = cases.map(({ scenario: _, ...one }) => one);
    writeJson(out, STUDY_FILE, { format: 1, kind, keys, cases: listed } satisfies Study);
    gather(out);
  }];
}

/** Submits the cases that are not done, as an array for each count of ranks and threads. */
export async function submitStudy(
  plan: StudyPlan,
  options: CaseOptions & JobOptions,
): Promise<Job> {
  const [pending, write] = survey(plan, options), out = resolve(options.out);
  const groups = Map.groupBy(pending, ({ ranks, threads }) => `${ranks} ${threads}`);
  const works = [...groups.values()].flatMap((own) => {
    const [{ ranks, threads }] = own;
    // Every case is set up, so that its faults show now and its code is built.
    const estimates = own.map(({ scenario }) => prepare(scenario, ranks, threads, options));
    const estimate = {
      ...estimates.reduce((a, b) => b.seconds > a.seconds ? b : a),
      memoryMbPerRank: Math.max(...estimates.map(({ memoryMbPerRank }) => memoryMbPerRank)),
    };
    const command = [
      LAUNCHER,
      "run",
      { code: `"$item/${INPUT}"` },
      "--out",
      { code: '"$item"' },
      ...runFlags(threads, options.petsc),
    ];
    return Array.from({ length: Math.ceil(own.length / LARGEST_ARRAY) }, (_, k) => ({
      name: parse(out).name,
      items: own.slice(k * LARGEST_ARRAY, (k + 1) * LARGEST_ARRAY).map(({ folder }) => folder),
      finally: [LAUNCHER, "gather", out],
      ...{ ranks, threads, command, estimate },
    }));
  });
  if (!options.dryRun) write();
  return await enqueue(out, works, options);
}
