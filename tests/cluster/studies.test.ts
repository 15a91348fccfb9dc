import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { cable, close, folderWith, python, rheobase, voltageModel } from "../fixtures.ts";

/** By Python's reader. */
const table = (path) =>
  python("import csv, json, sys; print(json.dumps(list(csv.DictReader(open(sys.argv[1])))))", path);

const leaking = cable.with({
  tissue: { cell: "leak.mmt" },
  stimuli: [{ region: 0, current: "10 uA/uF", duration: "2 ms" }],
  time: { end: "2 ms" },
  probes: { near: null, far: null, '=1+1, "x"': "3 mm" },
});
const files = {
  "leak.json": JSON.stringify(leaking.data),
  "leak.mmt": voltageModel("-0.1 * (V + 80)"),
};

Deno.test("a sweep runs its grid, skips what is done, and refuses to mix scenarios", () => {
  using folder = folderWith(files);
  const sweep = (currents, ...more) =>
    rheobase([
      ...["sweep", folder.path("leak.json"), "--out", folder.path("out"), ...more],
      ...["--vary", `stimuli[0].current=${currents}`, "--vary", "time.end=[1 ms, 2 ms]"],
    ]);
  equal(sweep("10 uA/uF").code, 0);
  const first = table(folder.path("out/sweep.csv"));
  match(sweep("-5 uA/uF, 10 uA/uF").stderr, /2 of 4 cases are done already/);
  const rows = table(folder.path("out/sweep.csv"));
  deepStrictEqual(rows.slice(2), first);
  for (const row of rows) {
    const current = parseFloat(row["stimuli[0].current"].replace("'", "")),
      end = parseFloat(row["time.end"]);
    close(+row[`'=1+1, "x".finalMv`], -80 + 10 * current * (1 - Math.exp(-0.1 * end)), 1e-3);
  }
  match(sweep("10 uA/uF, 3 mV").stderr, /stimuli\[0\].current should be a current/);
  Deno.writeTextFileSync(folder.path("leak.mmt"), voltageModel("-0.2 * (V + 80)"));
  const { code, stderr } = sweep("10 uA/uF");
  equal(code, 2);
  match(stderr, /is from another scenario: tissue.cell was/);
  deepStrictEqual(table(folder.path("out/sweep.csv")), rows);
});

Deno.test("a case that fails is named, and the others are still gathered", () => {
  using folder = folderWith(files);
  const { code, stderr } = rheobase([
    ...["sweep", folder.path("leak.json"), "--out", folder.path("out"), "--jobs", "1"],
    ...["--vary", "mesh.box=2 mm, 5 mm"],
  ]);
  equal(code, 1);
  match(stderr, /1 of 2 cases failed.*\ncases\/2mm-\w+: .*is outside the mesh.\n {2}It is at/);
  deepStrictEqual(table(folder.path("out/sweep.csv")).map(({ status }) => status), [
    "unfinished",
    "done",
  ]);
});

Deno.test("weak scaling lengthens the box with the cores, and gives a table and plots", () => {
  using folder = folderWith(files);
  const args = ["--ranks", "1,2", "--threads", "1,2", "--weak", "--out", folder.path("out")];
  const { code, stderr } = rheobase(["scale", folder.path("leak.json"), ...args]);
  equal(code, 0, stderr);
  const rows = table(folder.path("out/scaling.csv"));
  deepStrictEqual(rows.map(({ ranks, threads, unknowns }) => `${ranks} ${threads} ${unknowns}`), [
    "1 1 101",
    "2 1 201",
    "1 2 201",
    "2 2 401",
  ]);
  for (const row of rows) {
    close(
      +row.efficiency,
      rows[0].stepping_s / row.stepping_s * row.unknowns / 101 / row.cores,
      1e-6,
    );
    ok(+row.imbalance >= 1 && +row.reaction_s > 0);
  }
  const program =
    "import json, sys, xml.dom.minidom as x; print(len(x.parse(sys.argv[1]).getElementsByTagName('polyline')))";
  ok(python(program, folder.path("out/scaling.svg")) >= 12);
});
