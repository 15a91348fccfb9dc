/** One scenario on more and more cores. */
import { InputError } from "../input/error.ts";
import type { MeshSettings } from "../mesh/open.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { check } from "../simulation/check.ts";
import { settingsOf, within } from "../simulation/setup.ts";
import type { StudyPlan } from "./study.ts";

export interface Scaling {
  ranks: number[];
  threads: number[];
  /** The mesh grows with the cores, from the scenario's own on the fewest. */
  weak: boolean;
  repeats: number;
}

type Changeable = Scenario<Record<string, unknown>>;

/** A box gets longer, which keeps its steps as they are. Any other mesh gets finer. */
function grown(scenario: Changeable, factor: number, dimension: () => number): Scenario {
  if (factor === 1) return scenario;
  const { mesh } = within(scenario, () => settingsOf(scenario)[1]) as { mesh?: MeshSettings };
  const lengths = (values: number[]): string => `${values.join(" ")} mm`;
  if (mesh?.box) {
    return scenario.with({ mesh: { box: lengths(mesh.box.with(0, factor * mesh.box[0])) } });
  }
  if (!mesh) throw new InputError("Weak scaling needs a scenario with a mesh to enlarge.");
  if (mesh.spacing) {
    return scenario.with({
      mesh: { spacing: lengths(mesh.spacing.map((h) => h / factor ** (1 / dimension()))) },
    });
  }
  const times = Math.log2(factor) / dimension();
  if (Number.isInteger(times)) {
    return scenario.with({ mesh: { refine: (mesh.refine ?? 0) + times } });
  }
  throw new InputError(
    `A mesh file grows ${
      2 ** dimension()
    } times with each refinement, so weak scaling cannot give it ${factor} times the cores.`,
  );
}

export function planScaling(
  given: Scenario,
  { ranks, threads, weak, repeats }: Scaling,
): StudyPlan {
  const scenario = (given as Changeable).with({ checkpoint: { atEnd: false } });
  const fewest = Math.min(...ranks) * Math.min(...threads);
  let known: number | undefined;
  const dimension = (): number => known ??= check(scenario).dimension;
  const teams = [...new Set(threads)].flatMap((threads) =>
    [...new Set(ranks)].map((ranks) => ({ ranks, threads }))
  );
  // Repeats are taken in rounds, so that a slow spell of the machine does not fall on one count.
  const cases = Array.from({ length: repeats }).flatMap((_, round) =>
    teams.map(({ ranks, threads }) => ({
      folder: `cases/${ranks}x${threads}-${round + 1}`,
      values: [ranks, threads],
      ...{ ranks, threads },
      scenario: weak ? grown(scenario, ranks * threads / fewest, dimension) : scenario,
    }))
  );
  return { kind: weak ? "weak" : "strong", keys: ["ranks", "threads"], cases };
}
