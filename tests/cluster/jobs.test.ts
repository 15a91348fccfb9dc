import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { exists } from "../../src/input/files.ts";
import { cable, execute, folderWith, longTest, rheobase } from "../fixtures.ts";
import { sameResults } from "../results/compare.ts";
import { slurmIsHere, startSlurm, waitFor } from "./slurm.ts";

const HOSTILE = `it's "a" $(touch pwned) \`touch pwned\` %j #;\\ &`;
const sheet = cable.with({
  mesh: { box: "8 3 mm", spacing: "0.1 mm" },
  stimuli: [{ box: { from: "0 0 mm", to: "1 1 mm" }, current: "80 uA/uF", duration: "1 ms" }],
  time: { end: "300 ms" },
  probes: { near: "3 1 mm", far: "8 3 mm" },
  output: { every: "20 ms" },
  checkpoint: { every: "20 ms" },
});

function succeed(args, options) {
  const { code, stdout, stderr } = rheobase(args, options);
  equal(code, 0, stderr);
  return stdout.trim();
}

const statusOf = (name) => JSON.parse(succeed(["status", name, "--json"]))[0];
const stateOf = (id) => execute("squeue", ["-h", "-t", "all", "-j", id, "-o", "%T"]).stdout.trim();

Deno.test("a dry run prints the profile's job script, and makes nothing", () => {
  const site = [
    "account: heart lab",
    "partition: long",
    "modules: [gcc/13, petsc/3.20]",
    "launcher: srun --mpi=pmi2",
    "binding: cores",
    "ranksPerNode: 128",
    "longest: 2 h",
    "margin: 5 min",
    "options: { qos: normal, exclusive: true }",
    "environment: { UCX_TLS: rc sm }",
  ];
  using folder = folderWith({ "site.yaml": site.join("\n"), "bad.yaml": "acount: x" });
  const args = ["submit", "scenarios/niederer.ts", "--ranks", "512", "--threads", "2", "--dry-run"];
  const huge = [
    "--set",
    "mesh.box=200 70 30 mm",
    "--set",
    "mesh.spacing=0.125 mm",
    "--set",
    "time.end=100 s",
  ];
  const script = succeed([
    ...args,
    ...huge,
    "--site",
    folder.path("site.yaml"),
    "--out",
    folder.path("out"),
  ]);
  const expected = [
    '#SBATCH --account="heart lab"',
    "#SBATCH --partition=long",
    "#SBATCH --ntasks=512",
    "#SBATCH --ntasks-per-node=128",
    "#SBATCH --cpus-per-task=2",
    "#SBATCH --time=02:00:00",
    "#SBATCH --signal=B:USR1@300",
    "#SBATCH --exclusive",
    "module load petsc/3.20 || exit",
    "export UCX_TLS='rc sm'",
  ];
  for (const line of expected) {
    ok(script.split("\n").includes(line), `${line} is not in\n${script}`);
  }
  match(script, /^srun --mpi=pmi2 .*--cpu-bind=cores .* --resume --threads 2 &$/m);
  // 216 million nodes at some 600 bytes, over 512 ranks that take over 100 MB each when idle.
  const [, megabytes] = script.match(/Estimated memory: (\d+) MB/);
  ok(megabytes > 300 && megabytes < 600, megabytes);
  ok(!exists(folder.path("out")));
  match(
    rheobase([...args, "--site", folder.path("bad.yaml")]).stderr,
    /bad.yaml:1: acount .* "account"/,
  );
  match(
    rheobase([...args, ...huge, "--name", "a\n#SBATCH --uid=0"]).stderr,
    /cannot hold a line break/,
  );
});

const PIPELINE = `
import { loadScenario, submit, submitSweep } from "rheobase";

const cable = await loadScenario("cable.json");
const paced = await submit(cable.with({ time: { end: "250 ms" } }), { out: "paced" });
const grid = { "stimuli[0].start": ["260 ms", "400 ms", "430 ms"] };
const second = cable.with({ startFrom: "paced", time: { end: "460 ms" } });
const s2 = await submitSweep(second, grid, { out: "s2", after: [paced] });
await (await submit("summarise.ts", { out: "summary", after: [s2] })).wait();
`;
const SUMMARISE = `Deno.copyFileSync("../s2/sweep.csv", "seen.csv");`;

longTest("under a real SLURM", async (test) => {
  await using _slurm = await startSlurm();
  using folder = folderWith({
    [`${HOSTILE}.json`]: JSON.stringify(sheet.data),
    "cable.json": JSON.stringify(cable.data),
    "pipeline.ts": PIPELINE,
    "summarise.ts": SUMMARISE,
  });
  const file = folder.path(`${HOSTILE}.json`), cwd = folder.path();
  const started = (out) => waitFor("a checkpoint", () => exists(folder.path(`${out}/checkpoints`)));

  await test.step("a job of 2 tasks, with odd names, is signalled, requeued and completes", async () => {
    const id = succeed(["submit", file, "--ranks", "2", "--out", HOSTILE], { cwd });
    equal(execute("squeue", ["-h", "-j", id, "-o", "%j|%l"]).stdout, `${HOSTILE}|9:00\n`);
    await started(HOSTILE);
    // This is the signal that SLURM sends before the wall time.
    equal(execute("scancel", ["--batch", "--signal=USR1", id]).code, 0);
    await waitFor("the requeue", () => stateOf(id) === "PENDING");
    match(statusOf(id).progress, /^stopped at [\d.]+ ms$/);
    match(
      rheobase(["submit", file, "--out", HOSTILE, "--resume"], { cwd }).stderr,
      /belongs to job/,
    );
    succeed(["run", file, "--out", "whole"], { cwd });
    // SLURM holds a requeued job back for two minutes.
    equal(execute("scontrol", ["update", `JobId=${id}`, "StartTime=now"]).code, 0);
    await waitFor("the end", () => stateOf(id) === "COMPLETED");
    const { ranks, resumedFromMs, status } = folder.json(`${HOSTILE}/summary.json`);
    deepStrictEqual([ranks, status, resumedFromMs >= 20 && resumedFromMs < 300], [
      2,
      "done",
      true,
    ]);
    sameResults(folder.path(HOSTILE), folder.path("whole"), 1e-4);
    equal(execute("find", [cwd, "-name", "pwned"]).stdout, "");
  });

  await test.step("a cancelled job leaves a checkpoint, and is not requeued", async () => {
    const id = succeed(["submit", file, "--set", "time.end=1000 s", "--out", "long"], { cwd });
    await started("long");
    equal(statusOf(folder.path("long")).state, "RUNNING");
    succeed(["cancel", "long"], { cwd });
    await waitFor("the end", () => stateOf(id) === "CANCELLED");
    equal(folder.json("long/summary.json").status, "stopped");
  });

  await test.step("a pipeline paces, sweeps an array from that state, and then sums up", () => {
    succeed(["run", "pipeline.ts"], { cwd });
    const [names, ...rows] = folder.text("summary/seen.csv").trim().split("\n").map((row) =>
      row.split(",")
    );
    const column = (name) => rows.map((row) => row[names.indexOf(name)]);
    deepStrictEqual(column("status"), ["done", "done", "done"]);
    // The first comes while the cable is still refractory.
    deepStrictEqual(column("far.beats"), ["0", "1", "1"]);
  });

  await test.step("a scaling study has a job for each count", () => {
    const args = [
      "--set",
      "time.end=10 ms",
      "--ranks",
      "1,2",
      "--out",
      "scaling",
      "--slurm",
      "--wait",
    ];
    equal(succeed(["scale", file, ...args], { cwd }).split("\n").length, 2);
    match(folder.text("scaling/scaling.csv"), /^ranks,.*\n1,1,1,2511,.*\n2,1,2,2511,.*\n$/);
  });
}, !slurmIsHere && "it needs root and SLURM's daemons");
