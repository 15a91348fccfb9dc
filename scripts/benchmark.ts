/** Runs the modules in `benchmarks/`, and exits with 1 if a target is missed. */
import { brief } from "../src/input/error.ts";
import { suggest } from "../src/input/nearest.ts";
import type { Figure } from "./measure.ts";

const FOLDER = new URL("benchmarks/", import.meta.url);
const names = [...Deno.readDirSync(FOLDER)].map(({ name }) => name.replace(/\.ts$/, "")).sort();

for (const name of Deno.args.length ? Deno.args : names) {
  if (!names.includes(name)) {
    console.error(`There is no benchmark "${name}". ${suggest(name, names)}`);
    Deno.exit(2);
  }
  console.log(name);
  const figures: AsyncIterable<Figure> = (await import(`${FOLDER}${name}.ts`)).default();
  for await (const { what, value, unit, least, most } of figures) {
    const met = value >= (least ?? -Infinity) && value <= (most ?? Infinity);
    const bound = least !== undefined
      ? `at least ${least}`
      : most !== undefined && `at most ${most}`;
    const target = bound ? ` (${bound}: ${met ? "met" : "MISSED"})` : "";
    console.log(`  ${what}: ${brief(value, 3)} ${unit}${target}`);
    if (!met) Deno.exitCode = 1;
  }
}
