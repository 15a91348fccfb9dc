/**
 * Seconds against the worst of the Niederer slab's nine activation errors, for each space and for
 * Finitewave. It rewrites their table and plots in `docs/performance.md`.
 */
import type { Changes, Lengths, ScenarioData } from "rheobase";
import { brief } from "../../src/input/error.ts";
import { svgOf } from "../../src/report/plot.ts";
import { cellStepTime, type Figure } from "../measure.ts";
import { type Attempt, FINITEWAVE, inFinitewave, inRheobase, worstError } from "../slab.ts";

interface Series {
  name: string;
  /** The titles of the plots that show it. */
  plots: string[];
  /** The mean distances between nodes across the fibres, in mm. */
  spacings: number[];
  run(spacing: number): Attempt | Promise<Attempt>;
}

const SPACES = "Spaces",
  LOBATTO = "Spectral, Lobatto quadrature",
  GAUSS = "Spectral, Gauss quadrature";
const COARSE = [0.18, 0.13, 0.093], FINE = [...COARSE, 0.066];
/** The wavefront is this much thicker along the fibres. */
const STRETCH = 2.75;

/** With `degree` spacings in an element, and the steps of `scenarios/niederer-accurate.ts`. */
function rheobase(method: object, degree = 1): Series["run"] {
  return (across) => {
    const spacing = `${
      [STRETCH, 1, 1].map((factor) => factor * degree * across).join(" ")
    } mm` as Lengths;
    const changes = {
      mesh: { spacing },
      method: { longStep: "0.2 ms", ...method },
      time: { step: "0.04 ms" },
    };
    return inRheobase(changes as Changes<ScenarioData>);
  };
}

const spectral = (quadrature: string, degree: number): Series["run"] =>
  rheobase({ space: "spectral", quadrature, degree }, degree);

/** A line for each space and order. */
const SERIES: Series[] = [
  {
    name: `Finitewave ${FINITEWAVE}`,
    plots: [SPACES],
    spacings: [0.5, 0.25, 1 / 6],
    run: (h) => inFinitewave(h, 0.02),
  },
  { name: "p1", plots: [SPACES], spacings: FINE, run: rheobase({}) },
  { name: "p1, blended", plots: [SPACES], spacings: FINE, run: rheobase({ mass: "blended" }) },
  { name: "voxel", plots: [SPACES], spacings: FINE, run: rheobase({ space: "voxel" }) },
  { name: "Lobatto 1", plots: [LOBATTO], spacings: COARSE, run: spectral("lobatto", 1) },
  { name: "Lobatto 2", plots: [LOBATTO], spacings: COARSE, run: spectral("lobatto", 2) },
  { name: "Lobatto 3", plots: [LOBATTO], spacings: COARSE, run: spectral("lobatto", 3) },
  { name: "Lobatto 4", plots: [LOBATTO, SPACES], spacings: FINE, run: spectral("lobatto", 4) },
  { name: "Gauss 1", plots: [GAUSS], spacings: COARSE, run: spectral("gauss", 1) },
  { name: "Gauss 2", plots: [GAUSS], spacings: COARSE, run: spectral("gauss", 2) },
  { name: "Gauss 3", plots: [GAUSS], spacings: COARSE, run: spectral("gauss", 3) },
  { name: "Gauss 4", plots: [GAUSS, SPACES], spacings: FINE, run: spectral("gauss", 4) },
];

type Row = { series: Series; spacing: number; error: number } & Attempt;

const DOCS = new URL("../../docs/", import.meta.url);
const MARKED = /(?<=<!-- work-precision -->\n)[^]*(?=<!-- end of work-precision -->)/;

function tableOf(rows: Row[], scalarStep: number): string {
  const processor = /^model name\s*: (.*)/m.exec(Deno.readTextFileSync("/proc/cpuinfo"))?.[1];
  const lines = rows.map(({ series, spacing, nodes, error, seconds }, k) => {
    const name = series === rows[k - 1]?.series ? "" : series.name;
    const shown = error < Infinity ? brief(error, 2) : "No wave";
    return `| ${
      [name, brief(spacing, 2), nodes.toLocaleString("en"), shown, brief(seconds, 2)].join(" | ")
    } |`;
  });
  return [
    `On one core (${processor}) that takes ${
      brief(scalarStep, 2)
    } ns for a step of the scalar cell kernel:`,
    "",
    "| Space | Spacing across the fibres (mm) | Nodes | Worst error (%) | Seconds |",
    "|---|---|---|---|---|",
    ...lines,
    "",
  ].join("\n");
}

function plotsOf(rows: Row[]): string {
  return svgOf([SPACES, LOBATTO, GAUSS].map((title) => ({
    title,
    x: "Worst activation error (%)",
    y: "Seconds on one core",
    logarithmic: true,
    decades: true,
    curves: SERIES.filter(({ plots }) => plots.includes(title)).map((own) => ({
      name: own.name,
      points: rows.filter(({ series, error }) => series === own && error < Infinity)
        .map(({ error, seconds }) => [error, seconds]),
    })),
  })));
}

export default async function* (): AsyncGenerator<Figure> {
  const rows: Row[] = [], scalarStep = cellStepTime("tentusscher-2006-epi", "scalar");
  for (const series of SERIES) {
    for (const spacing of series.spacings) {
      const attempt = await series.run(spacing), error = worstError(attempt.activations);
      rows.push({ series, spacing, error, ...attempt });
      const what = `${series.name} at ${brief(spacing, 2)} mm, ${brief(error, 2)}% off`;
      yield { what, value: attempt.seconds, unit: "s" };
    }
  }
  const page = new URL("performance.md", DOCS), table = tableOf(rows, scalarStep);
  Deno.writeTextFileSync(page, Deno.readTextFileSync(page).replace(MARKED, () => table));
  Deno.writeTextFileSync(new URL("work-precision.svg", DOCS), plotsOf(rows));
}
