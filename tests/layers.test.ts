import { deepEqual, ok } from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./fixtures.ts";

const LAYERS =
  "cli cluster simulation report results physics spaces cells mesh scenario native input"
    .split(" ");
const SOURCE = join(ROOT, "src");

const imports = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith(".ts"))
  .flatMap((file) => {
    const code = Deno.readTextFileSync(join(SOURCE, file)).replace(/\/\*[^]*?\*\//g, "");
    return [...code.matchAll(/(?:from|import)\s*\(?"([^"]+)"/g)].map(([, name]) => ({
      file,
      name,
    }));
  });
const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);

Deno.test("imports point down the list of layers", () => {
  ok(imports.length > 100);
  const upward = imports.filter(({ file, name }) => {
    if (!name.startsWith(".") || name.endsWith("deno.json")) return name === "rheobase";
    const target = relative(SOURCE, join(SOURCE, dirname(file), name));
    return layerOf(file) < 0 || layerOf(target) < layerOf(file);
  });
  deepEqual(upward, []);
});

Deno.test("only the command line uses commander", () => {
  const users = imports.filter(({ name }) => name === "commander");
  deepEqual([...new Set(users.map(({ file }) => file.split("/")[0]))], ["cli"]);
});
