/** The time from a file of each format to simplices in memory, for one and ten million of them. */
import { fileURLToPath } from "node:url";
import { readSlice } from "../../src/mesh/read.ts";
import { Comm } from "../../src/native/comm.ts";
import { output } from "../../src/native/compiler.ts";
import { writersFor } from "../large-meshes.ts";
import type { Figure } from "../measure.ts";

/** Cubes along a side, each of six tetrahedra. */
const SMALL = 56, LARGE = 119;

/** In a new process, so that the time includes compiling the reader, as a user's does. */
function secondsPerMillion(name: string, write: (file: string) => void, side: number): number {
  const folder = Deno.makeTempDirSync(), file = `${folder}/${name}`;
  try {
    write(file);
    const command = [Deno.execPath(), "run", "--allow-all", fileURLToPath(import.meta.url), file];
    const [seconds, elements] = JSON.parse(output(command));
    if (elements !== 6 * side ** 3) throw new Error(`${name} gave ${elements} elements.`);
    return 1e6 * seconds / elements;
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

export default function* (): Generator<Figure> {
  const costs = new Map<string, number>();
  for (const [name, write] of Object.entries(writersFor(SMALL))) {
    costs.set(name, secondsPerMillion(name, write, SMALL));
    yield { what: `${name}, a million`, value: costs.get(name)!, unit: "s", most: 2 };
  }
  for (const [name, write] of Object.entries(writersFor(LARGE))) {
    const value = 10 * secondsPerMillion(name, write, LARGE) / costs.get(name)!;
    yield { what: `${name}, ten million over one`, value, unit: "times", most: 13 };
  }
}

if (import.meta.main) {
  const context = { comm: Comm.self(), threads: 1, path: (path: string) => path, warn: () => {} };
  const start = performance.now(),
    { slice } = readSlice({ file: Deno.args[0], unit: "mm" }, context);
  console.log(JSON.stringify([(performance.now() - start) / 1000, slice.tags.length]));
}
