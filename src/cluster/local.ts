/** Runs the cases of a study on this machine, each as a command of its own. */
import { join } from "node:path";
import { Interrupted, RunError } from "../input/error.ts";
import { launchedAsRank } from "../native/runtime.ts";
import type { Row } from "../results/tables.ts";
import { gather } from "./gather.ts";
import { LAUNCHER } from "./launcher.ts";
import { type Case, type StudyPlan, survey } from "./study.ts";
import { type CaseOptions, INPUT, runFlags } from "./submit.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGUSR1"] as const;
const LOG = "run.log";

export interface LocalOptions extends CaseOptions {
  /** Say nothing of each case as it ends. */
  quiet?: boolean;
}

/** The last message in a log: its last line that is not indented, and those below. */
const lastMessage = (log: string): string =>
  /^\S.*(\n\s.*)*(?=\s*$(?![^]))/m.exec(log.trimEnd())?.[0] ?? "";

/** `jobs` cases run at a time. One that fails does not stop the others, but is an error at the end. */
export async function runStudy(
  plan: StudyPlan,
  jobs: number,
  options: LocalOptions,
): Promise<Row[]> {
  if (launchedAsRank()) {
    throw new RunError("A study starts its own ranks, so run it without mpirun or srun.");
  }
  const { out, petsc, quiet } = options, [waiting, write] = survey(plan, options);
  const running = new Set<Deno.ChildProcess>(),
    failures: string[] = [],
    { length: all } = plan.cases;
  let ended = all - waiting.length, stopped = false;
  const say = (line: string): void => void (quiet || console.error(line));
  write();
  if (ended) say(`${ended} of ${all} cases are done already.`);

  async function runCase({ folder, ranks, threads }: Case): Promise<void> {
    const own = join(out, folder);
    const args = [
      "run",
      join(own, INPUT),
      "--out",
      own,
      "--ranks",
      `${ranks}`,
      ...runFlags(threads, petsc),
    ];
    const child = new Deno.Command(LAUNCHER, {
      args,
      stdin: "null",
      stdout: "null",
      stderr: "piped",
    }).spawn();
    running.add(child);
    const { code, stderr } = await child.output();
    running.delete(child);
    Deno.writeFileSync(join(own, LOG), stderr, { append: true });
    stopped ||= code === 75;
    if (code !== 0 && !stopped) {
      failures.push(`${folder}: ${lastMessage(new TextDecoder().decode(stderr))}`);
    }
    say(`${++ended} of ${all}  ${folder}  ${code === 0 ? "done" : stopped ? "stopped" : "failed"}`);
  }
  const stop = (): void => {
    stopped = true;
    running.forEach((child) => child.kill("SIGTERM"));
  };
  SIGNALS.forEach((signal) => Deno.addSignalListener(signal, stop));
  try {
    await Promise.all(Array.from({ length: jobs }, async () => {
      while (waiting.length && !stopped) await runCase(waiting.shift()!);
    }));
  } finally {
    SIGNALS.forEach((signal) => Deno.removeSignalListener(signal, stop));
  }
  const rows = gather(out);
  if (stopped) throw new Interrupted(`Stopped. The same command goes on with the cases in ${out}.`);
  if (failures.length === 0) return rows;
  const heading = `${failures.length} of ${all} cases failed; the others are gathered in ${out}.`;
  throw new RunError([heading, ...failures.slice(0, 5)].join("\n"));
}
