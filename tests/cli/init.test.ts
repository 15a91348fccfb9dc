import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { Ajv } from "ajv";
import { loadScenario, Scenario, Simulation } from "rheobase";
import { parse } from "yaml";
import { init } from "../../src/cli/init.ts";
import { STARTERS } from "../../src/cli/starters.ts";
import { loadFile } from "../../src/scenario/load.ts";
import { jsonSchemaText } from "../../src/simulation/json-schema.ts";
import { folderWith, rheobase, ROOT } from "../fixtures.ts";

const validate = new Ajv({ strictTypes: false, strictTuples: false, code: { optimize: false } })
  .compile(JSON.parse(jsonSchemaText()));
const passes = (data, name) => ok(validate(data), `${name}: ${JSON.stringify(validate.errors)}`);

Deno.test("init writes a scenario that runs, with its schema, and overwrites nothing", () => {
  using folder = folderWith();
  const cwd = folder.path(), command = (...args) => rheobase(args, { cwd });
  equal(command("init").code, 0);
  const text = folder.text("scenario.yaml");
  const [, schema] = /^# yaml-language-server: \$schema=(.*)/.exec(text);
  equal(folder.text(schema), command("schema").stdout);
  passes(parse(text), "scenario.yaml");
  match(command("run", "scenario.yaml").stderr, /100% activated/);
  Deno.writeTextFileSync(folder.path(schema), "{}");
  const refusals = [
    [["init"], /scenario\.yaml: exists already/],
    [["init", "a.yaml", "--physics", "bidomian"], /Did you mean "?bidomain/],
    [["init", "a.txt"], /should be a \.yaml/],
  ];
  for (const [args, message] of refusals) {
    const { code, stderr } = command(...args);
    equal(code, 2);
    match(stderr, message);
  }
  match(command("init", "b.yaml").stderr, /is not this version's/);
  deepStrictEqual([folder.text("scenario.yaml"), folder.text(schema)], [text, "{}"]);
});

for (const [physics, { data }] of Object.entries(STARTERS)) {
  Deno.test(`the ${physics} starter is the same in each language, and fires every probe`, async () => {
    using folder = folderWith();
    for (const name of ["a.yaml", "a.json", "a.ts"]) {
      init(folder.path(name), { physics });
      deepStrictEqual((await loadScenario(folder.path(name))).data, data);
    }
    passes(folder.json("a.json"), "a.json");
    using simulation = await Simulation.open(folder.path("a.yaml"), { quiet: true });
    const { warnings, probes } = simulation.run();
    deepStrictEqual(warnings, []);
    ok(Object.values(probes).every(({ activationMs }) => activationMs > 0));
    passes(JSON.parse(JSON.stringify(simulation.scenario)), "as resolved");
  });
}

Deno.test("the schema passes the examples", async () => {
  const folder = join(ROOT, "scenarios");
  const files = [...Deno.readDirSync(folder)].map(({ name }) => join(folder, name))
    .filter((file) => file.endsWith(".ts") && /^export default/m.test(Deno.readTextFileSync(file)));
  ok(files.length >= 10);
  for (const file of files) passes(JSON.parse(JSON.stringify(await loadFile(file))), file);
});

Deno.test("the schema refuses misspelt keys, bare numbers and another method's keys", () => {
  const sheet = new Scenario(STARTERS.monodomain.data),
    network = new Scenario(STARTERS.purkinje.data);
  for (const text of ["200 µm", "2e-4 m", ".2mm"]) {
    passes(sheet.with({ mesh: { spacing: text } }).data);
  }
  const faults = [
    [sheet.with({ stimulus: [] }), ""],
    [sheet.with({ mesh: { spacng: "1 mm" } }), "/mesh"],
    [sheet.with({ time: { end: 60 } }), "/time/end"],
    [sheet.with({ time: { end: "6e-1" } }), "/time/end"],
    [sheet.with({ time: null }), ""],
    [sheet.with({ physics: "monodomian" }), "/physics"],
    [sheet.with({ species: {} }), ""],
    [sheet.with({ mesh: { parts: [] } }), "/mesh"],
    [network.with({ mesh: { box: "1 mm" } }), "/mesh"],
  ];
  for (const [{ data }, place] of faults) {
    ok(!validate(data), JSON.stringify(data));
    equal(validate.errors[0].instancePath, place);
  }
});
