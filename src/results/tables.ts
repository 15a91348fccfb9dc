/** The tables that sum up the cases of a study. */
import { join } from "node:path";
import { type Study, summaryIn } from "./study.ts";
import type { ProbeSummary, Summary } from "./summary.ts";

/** By heading. Null is what did not happen. */
export type Row = Record<string, string | number | null>;

const shown = (value: unknown): string | number =>
  typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);

function probeColumns(
  name: string,
  { activationMs, apd90Ms, peakMv, finalMv, beats }: ProbeSummary,
) {
  const { activationMs: lastActivationMs = null, apd90Ms: lastApd90Ms = null } = beats.at(-1) ?? {};
  const own = {
    activationMs,
    apd90Ms,
    peakMv,
    finalMv,
    beats: beats.length,
    lastActivationMs,
    lastApd90Ms,
  };
  return Object.entries(own).map(([key, value]) => [`${name}.${key}`, value]);
}

/** A row for each case of a sweep. */
export function sweepRows(folder: string, { keys, cases }: Study): Row[] {
  return cases.map((one) => {
    const summary = summaryIn(join(folder, one.folder));
    const { status = "unfinished", activatedFraction = null, probes = {}, seconds, reentry } =
      summary ?? {};
    return {
      case: one.folder,
      ...Object.fromEntries(keys.map((key, k) => [key, shown(one.values[k])])),
      status,
      seconds: seconds?.total ?? null,
      activatedFraction,
      ...reentry,
      ...Object.fromEntries(
        Object.entries(probes).flatMap(([name, probe]) => probeColumns(name, probe)),
      ),
    };
  });
}

/**
 * A row for each count of ranks and threads, from the fastest of its repeats. Speed is unknowns
 * times steps in a second, so that one formula serves strong and weak scaling.
 */
export function scalingRows(folder: string, { cases }: Study): Row[] {
  const repeats = Map.groupBy(cases, ({ ranks, threads }) => `${ranks} ${threads}`);
  const runs = [...repeats.values()].flatMap((own) =>
    own.map((one) => summaryIn(join(folder, one.folder)))
      .filter((run): run is Summary => run?.status === "done" && run.resumedFromMs === null)
      .sort((a, b) => a.seconds.stepping - b.seconds.stepping).slice(0, 1)
  ).sort((a, b) => a.ranks * a.threads - b.ranks * b.threads || a.threads - b.threads);
  const speedOf = ({ unknowns, steps, seconds }: Summary): number =>
    unknowns * steps / seconds.stepping;
  return runs.map((run) => {
    const { ranks, threads, unknowns, steps, seconds, phases, solver, peakMemoryMb } = run;
    const cores = ranks * threads, speedUp = speedOf(run) / speedOf(runs[0]);
    const times = Object.values(phases),
      total = (part: "seconds" | "slowest"): number =>
        times.reduce((sum, phase) => sum + phase[part], 0);
    const named = (entries: [string, number][]) =>
      Object.fromEntries(entries.map(([name, value]) => [`${name}_s`, value]));
    return {
      ranks,
      threads,
      cores,
      unknowns,
      steps,
      ...named(Object.entries(seconds)),
      ...named(Object.entries(phases).map(([name, phase]) => [name, phase.seconds])),
      iterations: solver.meanIterations,
      imbalance: total("slowest") / total("seconds"),
      peakMemoryMb,
      speedUp,
      efficiency: speedUp * runs[0].ranks * runs[0].threads / cores,
    };
  });
}
