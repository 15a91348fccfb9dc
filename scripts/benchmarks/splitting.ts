/** Work against precision on the truncated ellipsoid: the splitting schemes, and the default one. */
import { type Changes, type ScenarioData, Simulation } from "rheobase";
import { ellipsoidAt, LIMITS, SCHEMES } from "../../scenarios/verification/splitting/bench.ts";
import { brief } from "../../src/input/error.ts";
import type { Figure } from "../measure.ts";

interface Row {
  /** The worst of the three activation errors, in percent. */
  error: number;
  seconds: number;
  /** In ns. */
  nodeStep: number;
}

const LATEST = 60, EQUAL_ERROR = 20;

/** The default scheme is of second order, and so is tuned with one step for all levels. */
const staggered = (mass: string) => ({
  method: { scheme: null, interpolate: null, mass, longStep: "0.2 ms" },
  time: { step: "0.05 ms" },
});

const SERIES: [name: string, changes: object, levels: number[]][] = [
  ["staggered, lumped", staggered("lumped"), [0, 1, 1.5, 2]],
  ["staggered, blended", staggered("blended"), [0, 1, 1.5, 2]],
  ["GS", { method: SCHEMES.GS }, [0, 1, 1.5]],
  ["SI-ICI", { method: SCHEMES["SI-ICI"] }, [0, 1]],
  ["SI-SVI", { method: SCHEMES["SI-SVI"] }, [0, 1, 1.5]],
  ["LI-ICI", { method: SCHEMES["LI-ICI"] }, [0, 1]],
  ["LI-SVI", { method: SCHEMES["LI-SVI"] }, [0, 1]],
  ["IE-SVI", { method: SCHEMES["IE-SVI"] }, [0]],
];

/** Steps until the last probe is activated. */
async function attempt(level: number, changes: object): Promise<Row> {
  using sim = await Simulation.open(ellipsoidAt(level).with(changes as Changes<ScenarioData>), {
    quiet: true,
  });
  const errors = (): number[] =>
    Object.entries(LIMITS).map(([name, limit]) =>
      100 * Math.abs((sim.probe(name).activationMs ?? Infinity) / limit - 1)
    );
  while (errors().includes(Infinity) && sim.time < LATEST) sim.advance("1 ms");
  const { seconds: { stepping }, steps, unknowns } = sim.summary();
  return {
    error: Math.max(...errors()),
    seconds: stepping,
    nodeStep: 1e9 * stepping / steps / unknowns,
  };
}

/** On the line in logarithms between two levels that lie either side of the error. */
function secondsAt(error: number, rows: Row[]): number | undefined {
  const k = rows.findIndex((row) => row.error <= error), coarse = rows[k - 1], fine = rows[k];
  if (!coarse || coarse.error === Infinity) return undefined;
  const share = Math.log(coarse.error / error) / Math.log(coarse.error / fine.error);
  return coarse.seconds * (fine.seconds / coarse.seconds) ** share;
}

export default async function* (): AsyncGenerator<Figure> {
  const all: Record<string, Row[]> = {};
  for (const [name, changes, levels] of SERIES) {
    const rows: Row[] = all[name] = [];
    for (const level of levels) {
      const row = await attempt(level, changes);
      const outcome = row.error < Infinity ? `${brief(row.error, 2)}% off` : "no wave";
      yield { what: `${name} at level ${level}, ${outcome}`, value: row.seconds, unit: "s" };
      if (level === 1) yield { what: "  a node-step", value: row.nodeStep, unit: "ns" };
      rows.push(row);
    }
    const value = secondsAt(EQUAL_ERROR, rows);
    if (value) yield { what: `${name} at an error of ${EQUAL_ERROR}%`, value, unit: "s" };
  }
  for (
    const [a, b] of [["LI-ICI", "LI-SVI"], ["SI-SVI", "GS"], ["LI-SVI", "SI-SVI"], [
      "IE-SVI",
      "LI-SVI",
    ]]
  ) {
    const level = Math.min(1, all[a].length - 1),
      value = all[a][level].nodeStep / all[b][level].nodeStep;
    yield { what: `a step of ${a} over one of ${b}, at level ${level}`, value, unit: "" };
  }
}
