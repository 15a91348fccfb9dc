/** The page of one run. */
import { basename, join, resolve } from "node:path";
import { messageOf } from "../input/error.ts";
import { readText } from "../input/files.ts";
import { summaryIn } from "../results/study.ts";
import type { Summary } from "../results/summary.ts";
import { padded, point } from "../scenario/quantities.ts";
import type { Page } from "./document.ts";
import { picturesIn } from "./fields/pictures.ts";
import { badge, type Content, facts, figure, markup, messages, section, table } from "./html.ts";
import type { Pictures } from "./payload.ts";
import { tracesIn } from "./traces.ts";

/** The keys of `scenario.json` that are read here. */
interface Settings {
  physics: string;
  method?: {
    space?: string;
    scheme?: string;
    interpolate?: string;
    longStep?: string;
    twoMesh?: { slowStep: string };
  };
  time: { end: string; step?: string };
  probes?: Record<string, string>;
  ecg?: { electrodes: Record<string, string> };
}

const MOST_ROWS = 200, MOST_MARKS = 40, LONGEST_LIST = 100, LONGEST_SCENARIO = 100_000;

const counted = (count: number, thing: string): string =>
  `${figure(count)} ${thing}${count === 1 ? "" : "s"}`;

function firstOf<Item>(items: Item[], what: string, notes: string[]): Item[] {
  if (items.length > MOST_ROWS) {
    notes.push(
      `Of ${figure(items.length)} ${what}, ${MOST_ROWS} are listed. summary.json has all.`,
    );
  }
  return items.slice(0, MOST_ROWS);
}

function headline({ physics, method, time }: Settings, summary?: Summary): Content {
  const Physics = [physics, method?.space].filter(Boolean).join(", ");
  const { scheme, interpolate } = method ?? {};
  const Scheme = interpolate ? `${scheme}, interpolated ${interpolate}` : scheme;
  if (!summary) return facts({ Physics, Scheme, End: time.end });
  const { status, timeMs, ranks, threads, reentry, resumedFromMs } = summary;
  return facts({
    Physics,
    Scheme,
    Unknowns: figure(summary.unknowns),
    "Two meshes": summary.coarseCells && method?.twoMesh &&
      `${
        counted(summary.coarseCells, "whole cell")
      }, interpolated every ${method.twoMesh.slowStep}`,
    Simulated: `${figure(timeMs, 7)} ms${status === "done" ? "" : ` of ${time.end}`}`,
    "Resumed from": resumedFromMs === null ? undefined : `${figure(resumedFromMs, 7)} ms`,
    Activated: `${Math.floor(1000 * summary.activatedFraction) / 10}%`,
    "Rotors at the end": reentry && `${reentry.rotors}, of ${counted(reentry.tracks, "track")}`,
    "Wall time": `${figure(summary.seconds.total, 3)} s`,
    "Run on": `${counted(ranks, "rank")}${threads > 1 ? ` × ${threads} threads` : ""}`,
    "Memory of a rank": `${figure(Math.round(summary.peakMemoryMb))} MB`,
  });
}

function probeTable({ probes }: Summary, notes: string[]): Content {
  const rows = firstOf(Object.entries(probes), "probes", notes).map((
    [name, { activationMs, apd90Ms, peakMv, finalMv, beats }],
  ) => [name, activationMs, apd90Ms, peakMv, finalMv, beats.length]);
  const headings = ["Probe", "Activation (ms)", "APD90 (ms)", "Peak (mV)", "Final (mV)", "Beats"];
  return rows.length > 0 && table(headings, rows, 5);
}

function timings(summary: Summary, { time, method }: Settings): Content {
  const { seconds, phases, steps, solver, unknowns, cellWork } = summary;
  const step = [time.step, method?.longStep].filter(Boolean).join(" or ");
  const row = (name: Content, time: number, slowest: Content = ""): Content[] => {
    const share = Math.min(100, 100 * time / seconds.total).toFixed(1);
    return [name, time, slowest, markup`<span class="bar" style="width:${share}%"></span>`];
  };
  const parts = Object.entries(phases).filter(([, { slowest }]) => slowest > 0).map((
    [name, { seconds, slowest }],
  ) => row(markup`<span class="part">${name}</span>`, seconds, slowest));
  return [
    table(["Part", "Seconds", "Slowest rank", "Share"], [
      row("set-up", seconds.setup),
      row("stepping", seconds.stepping),
      ...parts,
      row("output", seconds.output),
    ], 3),
    facts({
      Steps: `${figure(steps)}${step ? ` of ${step}` : ""}`,
      "Cell steps": cellWork ? `${figure(100 * cellWork, 2)}% of fixed steps'` : undefined,
      Solver: solver.type,
      "Mean iterations": solver.meanIterations ? figure(solver.meanIterations, 3) : undefined,
      "For an unknown and step": steps
        ? `${figure(1e9 * seconds.stepping / steps / unknowns, 3)} ns`
        : undefined,
    }),
  ];
}

/** As JSON in which whatever fits on a line is on one. */
function scenarioText(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const list = Array.isArray(value), all = Object.entries(value), inner = `${indent}  `;
  const entries = all.slice(0, LONGEST_LIST).map(([key, entry]) =>
    (list ? "" : `${JSON.stringify(key)}: `) + scenarioText(entry, inner)
  );
  if (all.length > LONGEST_LIST) entries.push(`… ${figure(all.length - LONGEST_LIST)} more`);
  const [open, close] = list ? "[]" : "{}", line = entries.join(", ");
  if (line.length <= 90 && !line.includes("\n")) return open + line + close;
  return `${open}\n${inner}${entries.join(`,\n${inner}`)}\n${indent}${close}`;
}

function marksOf({ probes = {}, ecg }: Settings): Pictures["marks"] {
  return [...Object.entries(probes), ...Object.entries(ecg?.electrodes ?? {})].slice(0, MOST_MARKS)
    .map(([name, text]) => ({ name, at: padded(point.parse(text)) }));
}

/** A mesh of more than `mostElements` is not drawn. */
export function runPage(folder: string, mostElements: number): Page {
  const settings: Settings = JSON.parse(readText(join(folder, "scenario.json")));
  const summary = summaryIn(folder), notes: string[] = [], faults: string[] = [];
  const traces = tracesIn(folder, notes), failed = summary?.status === "failed";
  let pictures: Pictures | undefined;
  try {
    const drawn = picturesIn(folder, { failed, mostElements }, notes);
    pictures = drawn && { ...drawn, marks: marksOf(settings) };
  } catch (error) {
    faults.push(`The fields cannot be drawn: ${messageOf(error)}`);
  }
  if (!summary) faults.push("There is no summary.json: the run is under way, or it was killed.");
  const warnings = [...faults, ...firstOf(summary?.warnings ?? [], "warnings", notes)];
  const probes = summary && probeTable(summary, notes);
  const versions = Object.entries(summary?.versions ?? {}).map((pair) => pair.join(" "));
  const scenario = scenarioText(settings).replace(
    new RegExp(`^([^]{${LONGEST_SCENARIO}})[^]+`),
    "$1… scenario.json has the rest.",
  );
  const body = [
    headline(settings, summary),
    messages("error", summary?.error ? [summary.error] : []),
    messages("warning", warnings),
    pictures && markup`<section id="pictures" class="pair"></section>`,
    traces.map(({ id, title }) =>
      section(id, title, [markup`<div class="charts"></div>`, id === "probes" && probes])
    ),
    summary && section("timings", "Timings", timings(summary, settings)),
    section("scenario", "Scenario", [
      markup`<pre>${scenario}</pre>`,
      markup`<p class="hint">${versions.join(" · ")}</p>`,
    ]),
  ];
  const charts = Object.fromEntries(traces.map(({ id, charts }) => [id, charts]));
  const title = basename(resolve(folder)), status = badge(summary?.status ?? "unfinished");
  return { title, status, body, notes, payload: { charts, pictures } };
}
