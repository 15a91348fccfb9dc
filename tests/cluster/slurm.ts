/** A real SLURM of one node, which listens on loopback alone. */
import { ok } from "node:assert/strict";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { exists } from "../../src/input/files.ts";
import { execute, folderWith } from "../fixtures.ts";

/** Its daemons must be root to start jobs. */
export const slurmIsHere = Deno.uid() === 0 && exists("/usr/sbin/slurmctld") &&
  exists("/usr/sbin/slurmd");

function freePort() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

export async function waitFor(what, test, seconds = 180) {
  for (const end = Date.now() + 1000 * seconds; !test(); await sleep(100)) {
    ok(Date.now() < end, `Gave up waiting for ${what}.\n${execute("squeue", []).stdout}`);
  }
}

/** SLURM's commands reach it until it is disposed of. */
export async function startSlurm() {
  const folder = folderWith(), host = hostname().split(".")[0];
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: freePort(),
    SlurmdPort: freePort(),
    CommunicationParameters: "NoCtldInAddrAny,NoInAddrAny",
    AuthType: "auth/none",
    CredType: "cred/none",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1,sched_min_interval=0",
    SlurmUser: "root",
    StateSaveLocation: folder.path("state"),
    SlurmdSpoolDir: folder.path("spool"),
    SlurmctldPidFile: folder.path("controller.pid"),
    SlurmdPidFile: folder.path("node.pid"),
    SlurmdParameters: "config_overrides",
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU_Memory",
    DefMemPerCPU: 500,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000`,
    PartitionName: "short Nodes=ALL Default=YES MaxTime=9:00 State=UP",
  };
  const path = folder.path("slurm.conf");
  Deno.writeTextFileSync(
    path,
    Object.entries(settings).map((pair) => `${pair.join("=")}\n`).join(""),
  );
  ["state", "spool"].forEach((name) => Deno.mkdirSync(folder.path(name)));
  Deno.env.set("SLURM_CONF", path);
  const daemons = ["slurmctld", "slurmd"].map((name) =>
    new Deno.Command(`/usr/sbin/${name}`, {
      args: ["-D", "-L", folder.path(`${name}.log`)],
      stdout: "null",
      stderr: "null",
    }).spawn()
  );
  const slurm = {
    async [Symbol.asyncDispose]() {
      execute("scancel", ["--me"]);
      daemons.forEach((daemon) => daemon.kill());
      await Promise.all(daemons.map((daemon) => daemon.status));
      Deno.env.delete("SLURM_CONF");
      folder[Symbol.dispose]();
    },
  };
  try {
    await waitFor(
      "the node",
      () => execute("sinfo", ["-h", "-o", "%t"]).stdout.trim() === "idle",
      40,
    );
  } catch (error) {
    await slurm[Symbol.asyncDispose]();
    throw error;
  }
  return slurm;
}
