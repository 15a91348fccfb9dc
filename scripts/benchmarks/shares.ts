/** The largest rank's peak memory, as more ranks share one box of 3.4 million nodes. */
import { type Figure, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const run = (spacing: string, ranks: number) =>
    runSlab([`mesh.spacing=${spacing} mm`, "time.end=0.02 ms", "output.every=0.02 ms"], ranks);
  // A run that fills the cache takes more memory.
  run("1", 1);
  let alone = NaN;
  for (const ranks of [1, 2, 4, 8, 16]) {
    const idle = run("1", ranks).peakMemoryMb, { peakMemoryMb } = run("0.05", ranks);
    if (ranks === 1) alone = peakMemoryMb - idle;
    yield { what: `${ranks} ranks, idle`, value: idle, unit: "MB" };
    yield { what: `${ranks} ranks, above that`, value: peakMemoryMb - idle, unit: "MB" };
    const value = ranks * (peakMemoryMb - idle) / alone;
    yield { what: `${ranks} ranks, against a share of one's`, value, unit: "times", most: 1.5 };
  }
}
