import { deepEqual, equal, rejects } from "node:assert/strict";
import { InputError, loadScenario } from "rheobase";
import { withSettings } from "../../src/scenario/load.ts";
import { folderWith } from "../fixtures.ts";

const DATA = { time: { end: "1 ms" }, stimuli: [{ start: "0 ms" }] };
const YAML = "time:\n  end: 1 ms\nstimuli:\n  - { start: 0 ms }\n";

Deno.test("YAML, JSON and TypeScript give the same scenario, with paths beside the file", async () => {
  const files = {
    "a.yaml": YAML,
    "tabs.YML": `\ufeff${
      YAML.replaceAll("  ", "\t").replaceAll(": ", ":\t").replaceAll("\n", "\r\n\r\n")
    }`,
    "b.JSON": JSON.stringify(DATA, null, "\t"),
    "c.ts": `export default ${JSON.stringify(DATA)};`,
  };
  using folder = folderWith(files);
  for (const name of Object.keys(files)) {
    const loaded = await loadScenario(folder.path(name));
    deepEqual(loaded.data, DATA);
    equal(loaded.path("heart.pts"), folder.path("heart.pts"));
  }
});

Deno.test("an error about a key gets that key's line", async () => {
  using folder = folderWith({ "a.yaml": YAML });
  const loaded = await loadScenario(folder.path("a.yaml"));
  const error = loaded.locate(new InputError("is early.", { key: ["stimuli", 0, "start"] }));
  equal(error.message, `${folder.path("a.yaml")}:4: stimuli[0].start is early.`);
});

Deno.test("settings change, add and remove values", async () => {
  using folder = folderWith({ "a.yaml": YAML });
  const loaded = await loadScenario(folder.path("a.yaml"));
  const changed = await withSettings(loaded, ["stimuli[0].start=2 ms", "a.b=[1, 2]", "time=null"]);
  deepEqual(changed.data, { stimuli: [{ start: "2 ms" }], a: { b: [1, 2] } });
  const { factors } = (await withSettings(loaded, ['factors."ikr.gKr"=0.5'])).data;
  deepEqual(factors, { "ikr.gKr": 0.5 });
  await rejects(withSettings(loaded, ["stimuli.4.start=1 ms"]), /no position in a list of 1/);
});

Deno.test("a broken file is refused with its line", async () => {
  using folder = folderWith({
    "twice.yaml": "a: 1\na: 2\n",
    "comma.yaml": "\nmesh: { spacing: 0,2 mm }",
  });
  await rejects(loadScenario(folder.path("twice.yaml")), /twice.yaml:2: /);
  await rejects(loadScenario(folder.path("comma.yaml")), /comma.yaml:2: .*decimal comma/);
  await rejects(loadScenario(folder.path("none.yaml")), /no such file/);
});
