/** Runs that are signalled, killed or starved of disk, and then resumed. */
import { equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { exists } from "../../src/input/files.ts";
import { cable, execute, folderWith, longTest, rheobase, ROOT } from "../fixtures.ts";
import { sameResults } from "../results/compare.ts";

const LAUNCHER = join(ROOT, "scripts/rheobase");

const sheet = cable.with({
  mesh: { box: "8 3 mm", spacing: "0.1 mm" },
  stimuli: [{ box: { from: "0 0 mm", to: "1 1 mm" }, current: "80 uA/uF", duration: "1 ms" }],
  time: { end: "60 ms" },
  probes: { near: "3 1 mm", far: "8 3 mm" },
  output: { every: "0.5 ms" },
  checkpoint: { every: "1 ms" },
});

/** A folder with the scenario and its unbroken results, and the arguments that run it into `out`. */
function prepared(scenario) {
  const folder = folderWith({ "run.json": JSON.stringify(scenario.data) });
  const args = (out) => ["run", folder.path("run.json"), "--out", folder.path(out)];
  equal(rheobase(args("whole")).code, 0);
  return { ...folder, args: args("out") };
}

const start = (args) =>
  new Deno.Command(LAUNCHER, { args, stdout: "null", stderr: "piped", detached: true }).spawn();

/** Waits for `test`, or for the job to end. */
async function until(job, test) {
  let ended = false;
  job.status.then(() => ended = true);
  while (!ended && !test()) await sleep(1);
}

const latestStep = (folder) =>
  exists(folder.path("out/checkpoints"))
    ? Math.max(
      0,
      ...[...Deno.readDirSync(folder.path("out/checkpoints"))].map(({ name }) =>
        +name.slice(5) || 0
      ),
    )
    : 0;

/** Sends `signal` to the job's process group, as a terminal does, once it has made progress. */
async function stop(folder, ranks, signal) {
  const before = latestStep(folder), job = start([...folder.args, "--resume", "--ranks", ranks]);
  await until(job, () => latestStep(folder) > before);
  Deno.kill(-job.pid, signal);
  const { code, stderr } = await job.output(), message = new TextDecoder().decode(stderr);
  equal(code, 75, message);
  equal(message.match(/Stopped at [\d.]+ ms/g).length, 1);
  equal(folder.json("out/summary.json").status, "stopped");
}

Deno.test("SIGTERM, SIGUSR1 and Ctrl-C each leave a checkpoint, from which the run is exact", async () => {
  using folder = prepared(sheet);
  for (const signal of ["SIGTERM", "SIGUSR1", "SIGINT"]) await stop(folder, "1", signal);
  const stoppedAt = folder.json("out/summary.json").timeMs;
  equal(rheobase([...folder.args, "--resume"]).code, 0);
  equal(folder.json("out/summary.json").resumedFromMs, stoppedAt);
  sameResults(folder.path("out"), folder.path("whole"));
});

longTest("a run that is signalled on 2 ranks, and then on 3, goes on on 1", async () => {
  using folder = prepared(sheet);
  await stop(folder, "2", "SIGINT");
  await stop(folder, "3", "SIGTERM");
  equal(rheobase([...folder.args, "--resume"]).code, 0);
  // Frames and rows have seven digits.
  sameResults(folder.path("out"), folder.path("whole"), 1e-4);
});

longTest(
  "after kill -9 at 20 seeded moments, some in a checkpoint, the run still ends exactly",
  async () => {
    using folder = prepared(
      sheet.with({
        time: { end: "200 ms" },
        output: { every: "1 ms", also: ["igb"] },
        checkpoint: { every: "2 ms" },
      }),
    );
    const delays = await fc.sample(fc.noBias(fc.nat(40)), { seed: 6, numRuns: 20 });
    let caught = 0;
    for (const [k, delay] of delays.entries()) {
      const before = latestStep(folder), job = start([...folder.args, "--resume"]);
      const unfinished = () => exists(folder.path("out/checkpoints/unfinished"));
      // In turn: as the files are opened or taken back, anywhere in the run, and in a checkpoint.
      const modified = () => exists(folder.path("out")) && +Deno.statSync(folder.path("out")).mtime;
      const untouched = modified();
      await until(job, k % 3 ? () => latestStep(folder) > before : () => modified() !== untouched);
      await sleep(k % 3 ? delay : delay / 8);
      if (k % 3 === 2) await until(job, unfinished);
      job.kill("SIGKILL");
      const { signal, stderr } = await job.output();
      equal(signal, "SIGKILL", new TextDecoder().decode(stderr));
      caught += unfinished();
    }
    ok(caught > 0, "no kill came during a checkpoint");
    equal(rheobase([...folder.args, "--resume"]).code, 0);
    sameResults(folder.path("out"), folder.path("whole"));
  },
);

longTest("killing the launcher ends its ranks, and no two runs write one folder", async () => {
  using folder = prepared(sheet);
  const job = start([...folder.args, "--ranks", "2", "--set", "time.end=1000 s"]);
  await until(job, () => latestStep(folder) > 0);
  Deno.kill(job.pid, "SIGKILL");
  await job.output();
  const { code, stderr } = rheobase([...folder.args, "--resume"]);
  equal(code, 0, stderr);
  const slow = start([...folder.args, "--resume", "--set", "time.end=1000 s"]);
  await until(slow, () => !exists(folder.path("out/summary.json")));
  match(rheobase([...folder.args, "--overwrite"]).stderr, /is being written by another run/);
  slow.kill("SIGTERM");
  equal((await slow.output()).code, 75);
});

/** A small file system where one may be mounted, and otherwise a limit on the size of files. */
function onSmallDisk(folder, kilobytes, args) {
  Deno.mkdirSync(folder.path("out"));
  if (
    execute("mount", ["-t", "tmpfs", "-o", `size=${2 * kilobytes}k`, "tmpfs", folder.path("out")])
      .code
  ) {
    // The limit is for the ranks alone, since mpirun keeps large files of its own.
    const limit = ["prlimit", `--fsize=${1024 * kilobytes}`];
    if (args.at(-1) === "1") return execute(limit[0], [limit[1], LAUNCHER, ...args]);
    Deno.writeTextFileSync(
      folder.path("limited"),
      `shift 2; exec mpiexec -n 2 env --ignore-signal=XFSZ ${limit.join(" ")} "$@"`,
    );
    const env = {
      RHEOBASE_MPIRUN: `sh ${folder.path("limited")}`,
      OMPI_MCA_btl: "self,vader",
      OMPI_MCA_btl_vader_segment_size: "1000000",
    };
    return rheobase(args, { env });
  }
  const result = rheobase(args);
  execute("cp", ["-a", folder.path("out"), folder.path("copy")]);
  execute("umount", [folder.path("out")]);
  Deno.renameSync(folder.path("copy"), folder.path("out"));
  return result;
}

for (const ranks of ["1", "2"]) {
  Deno.test(`on ${ranks} ranks, a full disk is a clear error that leaves the last checkpoint whole`, () => {
    using folder = prepared(sheet);
    const { code, stderr } = onSmallDisk(folder, 1250, [...folder.args, "--ranks", ranks]);
    equal(code, 1, stderr);
    equal(
      stderr.match(/Cannot write the results.*(No space left|File too large)/g).length,
      1,
      stderr,
    );
    const [, whole] = stderr.match(/The checkpoint at ([\d.]+) ms is whole/);
    equal(rheobase([...folder.args, "--resume"]).code, 0);
    equal(folder.json("out/summary.json").resumedFromMs, +whole);
    sameResults(folder.path("out"), folder.path("whole"), 1e-4);
  });
}
