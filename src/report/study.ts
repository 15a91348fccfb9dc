/** The page of a sweep or a scaling study. */
import { basename, join, resolve } from "node:path";
import { exists } from "../input/files.ts";
import { REPORT_FILE } from "../results/folder.ts";
import { type Study, type StudyCase, summaryIn } from "../results/study.ts";
import { type Row, scalingRows, sweepRows } from "../results/tables.ts";
import type { Page } from "./document.ts";
import {
  badge,
  type Content,
  facts,
  figure,
  Html,
  markup,
  messages,
  section,
  table,
} from "./html.ts";
import type { Chart, Payload } from "./payload.ts";
import { svgOf } from "./plot.ts";
import { scalingPlots } from "./scaling.ts";
import { readSeries } from "./series.ts";

const MOST_CASES = 2000, MOST_OUTPUTS = 60, MOST_MESSAGES = 20;
/** Of the traces that are laid over one another. */
const MOST_TRACES = 12, MOST_PROBES = 12, VALUES_OF_A_CASE = 30_000;

const labelOf = ({ values }: StudyCase): string =>
  values.map((value) => typeof value === "string" ? value : JSON.stringify(value)).join(", ");

/** A case's name, which leads to its own report if it has one. */
function link(folder: string, { folder: own }: StudyCase): Content {
  if (!exists(join(folder, own, REPORT_FILE))) return basename(own);
  const path = [".", ...own.split("/"), REPORT_FILE].map(encodeURIComponent).join("/");
  return markup`<a href="${path}">${basename(own)}</a>`;
}

/** For each probe, its voltage in some of the cases. */
function overlays(folder: string, cases: StudyCase[], notes: string[]): Chart[] {
  const fileOf = (one: StudyCase): string => join(folder, one.folder, "probes.csv");
  const stride = Math.ceil(cases.length / MOST_TRACES);
  const shown = cases.filter((one, k) => k % stride === 0 && exists(fileOf(one)));
  if (stride > 1) notes.push(`The traces are those of one case in ${stride}.`);
  const tables = shown.map((one) => readSeries(fileOf(one), MOST_PROBES, VALUES_OF_A_CASE));
  if (tables.some(({ times, rows }) => times.length < rows)) {
    notes.push("The traces are thinned, and keep the least and greatest value of each stretch.");
  }
  if (tables.some(({ columns }) => columns > MOST_PROBES)) {
    notes.push(`The first ${MOST_PROBES} probes are plotted.`);
  }
  const traces = tables.flatMap(({ times, series }, k) =>
    series.map(({ name, values }) => ({ probe: name, name: labelOf(shown[k]), times, values }))
  );
  return [...Map.groupBy(traces, ({ probe }) => probe)].map(([title, series]) => (
    { title, unit: "mV", times: series[0].times, series }
  ));
}

function sweepParts(folder: string, study: Study, notes: string[]): [Content, Payload] {
  const { keys, cases } = study, all = sweepRows(folder, study);
  const every = [...new Set(all.flatMap(Object.keys))]
    .filter((name) => !["case", "status", ...keys].includes(name))
    .filter((name) => all.some((row) => typeof row[name] === "number"));
  const outputs = every.slice(0, MOST_OUTPUTS), columns = [...keys, ...outputs];
  if (outputs.length < every.length) {
    notes.push(
      `Of ${every.length} results of each case, ${MOST_OUTPUTS} are shown. sweep.csv has all.`,
    );
  }
  const rows = all.map((row): Row => Object.fromEntries(columns.map((c) => [c, row[c] ?? null])));
  const cells = rows.map((row, k) => [
    link(folder, cases[k]),
    ...keys.map((key) => `${row[key]}`),
    badge(`${all[k].status}`),
    ...outputs.map((name) => row[name]),
  ]);
  const traces = overlays(folder, cases, notes);
  const body = [
    outputs.length > 0 && section("sweep", "Results", markup`<div class="charts"></div>`),
    section("cases", "Cases", table(["case", ...keys, "status", ...outputs], cells, 5)),
    traces.length > 0 &&
    section("probes", "Voltage at the probes", markup`<div class="charts"></div>`),
  ];
  return [body, {
    charts: traces.length ? { probes: traces } : {},
    sweep: outputs.length ? { keys, outputs, rows } : undefined,
  }];
}

function scalingParts(folder: string, study: Study, statuses: string[]): [Content, Payload] {
  const rows = scalingRows(folder, study), columns = [...new Set(rows.flatMap(Object.keys))];
  const cells = rows.map((row) => columns.map((name) => row[name] ?? null));
  const cases = study.cases.map((
    one,
    k,
  ) => [link(folder, one), one.ranks, one.threads, badge(statuses[k])]);
  const body = [
    rows.length > 0 && [
      section("scaling", "Scaling", new Html(svgOf(scalingPlots(rows, study.kind)))),
      section("times", "The fastest run of each count", table(columns, cells, 3)),
    ],
    section("cases", "Cases", table(["case", "ranks", "threads", "status"], cases)),
  ];
  return [body, { charts: {} }];
}

export function studyPage(folder: string, whole: Study): Page {
  const study = { ...whole, cases: whole.cases.slice(0, MOST_CASES) }, notes: string[] = [];
  const { kind, keys, cases } = study;
  if (cases.length < whole.cases.length) {
    notes.push(`This page has the first ${MOST_CASES} of ${figure(whole.cases.length)} cases.`);
  }
  const summaries = cases.map((one) => summaryIn(join(folder, one.folder)));
  const statuses = summaries.map((summary) => summary?.status ?? "unfinished");
  const errors = summaries.flatMap((summary, k) =>
    summary?.error ? [`${labelOf(cases[k])}: ${summary.error}`] : []
  );
  const said = summaries.flatMap((summary, k) =>
    summary?.warnings.map((text) => ({ text, label: labelOf(cases[k]) })) ?? []
  );
  const warnings = [...Map.groupBy(said, ({ text }) => text)].map(([text, own]) =>
    `${own.length > 1 ? `${own.length} cases` : own[0].label}: ${text}`
  );
  if (Math.max(errors.length, warnings.length) > MOST_MESSAGES) {
    notes.push("The cases' own reports have more errors or warnings than this page.");
  }
  const [parts, payload] = kind === "sweep"
    ? sweepParts(folder, study, notes)
    : scalingParts(folder, study, statuses);
  const counts = [...Map.groupBy(statuses, String)].map(([name, own]) => `${own.length} ${name}`);
  const body = [
    facts({
      Study: kind === "sweep" ? kind : `${kind} scaling`,
      Varies: keys.join(", "),
      Cases: counts.join(", "),
    }),
    messages("error", errors.slice(0, MOST_MESSAGES)),
    parts,
    warnings.length > 0 &&
    section("warnings", "Warnings", messages("warning", warnings.slice(0, MOST_MESSAGES))),
  ];
  const worst = (["failed", "unfinished", "stopped"] as const).find((one) =>
    statuses.includes(one)
  );
  return { title: basename(resolve(folder)), status: badge(worst ?? "done"), body, notes, payload };
}
