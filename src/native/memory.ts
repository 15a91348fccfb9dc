import { constrainedMemory } from "node:process";
import { crc32 } from "node:zlib";
import type { Comm } from "./comm.ts";
import type { NumberArray } from "./crossing.ts";

const CACHE_LINE = 64;

/** Zeros that start on a cache line and never move, so that C may keep their address. */
export function aligned(length: number): Float64Array {
  const buffer = new ArrayBuffer(8 * length + CACHE_LINE);
  const address = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer)));
  return new Float64Array(buffer, (CACHE_LINE - address % CACHE_LINE) % CACHE_LINE, length);
}

/** A new array of the same kind. */
export function like<Array extends NumberArray>(array: Array, length: number): Array {
  return new (array.constructor as new (length: number) => Array)(length);
}

/**
 * Frees large temporary arrays now; every view of them becomes empty. Set-up runs without a pause
 * for the garbage collector, so they would otherwise add to the peak.
 */
export function release(...arrays: ArrayBufferView[]): void {
  for (const { buffer } of arrays) {
    if (buffer.byteLength > 0) (buffer as ArrayBuffer).transfer(0);
  }
}

function procMegabytes(file: string, name: string): number {
  const kilobytes = Deno.readTextFileSync(file).match(new RegExp(`${name}:\\s*(\\d+)`))![1];
  return Number(kilobytes) / 1024;
}

/** The most memory that this process has held. */
export function peakMemoryMb(): number {
  return procMegabytes("/proc/self/status", "VmHWM");
}

/** The memory of this machine. */
export function machineMemoryMb(): number {
  return procMegabytes("/proc/meminfo", "MemTotal");
}

/**
 * What every rank could still take: its share of its machine, or of what a container or a SLURM
 * job may use there, less the most that it has held. Collective.
 */
export function spareMemoryMb(comm: Comm): number {
  const hosts = new Float64Array(comm.size), own = hosts[comm.rank] = crc32(Deno.hostname());
  const sharing = comm.reduce("sum", hosts).filter((host) => host === own).length;
  const whole = Math.min(machineMemoryMb(), constrainedMemory() / 2 ** 20 || Infinity);
  return comm.min(whole / sharing - peakMemoryMb());
}
