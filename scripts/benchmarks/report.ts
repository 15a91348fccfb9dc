/** What `report.html` adds to a run. Each case is a new process, which runs this file. */
import { fileURLToPath } from "node:url";
import { loadScenario, Simulation } from "rheobase";
import { output } from "../../src/native/compiler.ts";
import { peakMemoryMb } from "../../src/native/memory.ts";
import { withSettings } from "../../src/scenario/load.ts";
import type { Figure } from "../measure.ts";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const CASES = {
  "one step at 0.5 mm": ["mesh.spacing=0.5 mm", "time.end=0.02 ms"],
  "the slab, 61 frames": ["output.every=1 ms"],
  "a million nodes, 11 frames": ["mesh.spacing=0.075 mm", "time.end=5 ms", "output.every=0.5 ms"],
};

/** The summary is complete before the report begins, so the differences from it are the report's. */
async function measure(settings: string[]): Promise<Figure[]> {
  const slab = await withSettings(
    await loadScenario(here("../../scenarios/niederer.ts")),
    settings,
  );
  const out = Deno.makeTempDirSync(), start = performance.now();
  const summary = (await Simulation.open(slab, { out, quiet: true })).run();
  const { total } = summary.seconds, seconds = (performance.now() - start) / 1000 - total;
  const more = peakMemoryMb() - summary.peakMemoryMb,
    { size } = Deno.statSync(`${out}/report.html`);
  Deno.removeSync(out, { recursive: true });
  return [
    { what: "time", value: seconds, unit: "s", most: Math.max(0.2, Math.round(3 * total) / 100) },
    { what: "the run without it", value: total, unit: "s" },
    { what: `memory above the run's ${Math.round(summary.peakMemoryMb)}`, value: more, unit: "MB" },
    { what: "file", value: size / 1e6, unit: "MB", most: 25 },
  ];
}

export default function* (): Generator<Figure> {
  const deno = [Deno.execPath(), "run", "--allow-all", "--config", here("../../deno.json")];
  for (const [name, settings] of Object.entries(CASES)) {
    const figures: Figure[] = JSON.parse(output([...deno, here("report.ts"), ...settings]));
    yield* figures.map((figure) => ({ ...figure, what: `${name}: ${figure.what}` }));
  }
}

if (import.meta.main) console.log(JSON.stringify(await measure(Deno.args)));
