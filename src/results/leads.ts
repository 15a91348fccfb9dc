/** Leads as weighted sums of the potentials at named points. */
import { InputError } from "../input/error.ts";
import { suggest } from "../input/nearest.ts";
import type { EcgSettings } from "../scenario/ecg.ts";

type Weights = [electrode: string, weight: number][];

const LIMBS = ["RA", "LA", "LL"];

const against = (
  plus: string,
  others: string[],
): Weights => [[plus, 1], ...others.map((other): Weights[0] => [other, -1 / others.length])];

/** Einthoven's, Goldberger's and Wilson's. */
const STANDARD: [string, Weights][] = [
  ["I", against("LA", ["RA"])],
  ["II", against("LL", ["RA"])],
  ["III", against("LL", ["LA"])],
  ["aVR", against("RA", ["LA", "LL"])],
  ["aVL", against("LA", ["RA", "LL"])],
  ["aVF", against("LL", ["RA", "LA"])],
  ...[1, 2, 3, 4, 5, 6].map((k): [string, Weights] => [`V${k}`, against(`V${k}`, LIMBS)]),
];

/**
 * The columns of `ecg.csv`: the standard leads whose electrodes are there, the user's own, and
 * each electrode by itself unless a lead has its name. Electrodes go by their position.
 */
export function leadsOf({ electrodes, leads = {} }: EcgSettings): Map<string, [number, number][]> {
  const names = Object.keys(electrodes);
  const own = Object.entries(leads).map(([name, [plus, minus]]): [string, Weights] => {
    const unknown = [plus, minus].find((electrode) => !names.includes(electrode));
    if (unknown === undefined) return [name, against(plus, [minus])];
    throw new InputError(`names no electrode "${unknown}". ${suggest(unknown, names)}`, {
      key: ["ecg", "leads", name],
    });
  });
  const all = new Map([
    ...STANDARD.filter(([, weights]) => weights.every(([name]) => names.includes(name))),
    ...own,
  ]);
  for (const name of names) if (!all.has(name)) all.set(name, [[name, 1]]);
  return new Map(
    [...all].map((
      [lead, weights],
    ) => [lead, weights.map(([name, weight]) => [names.indexOf(name), weight])]),
  );
}
