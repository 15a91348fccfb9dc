/** What tells one scenario from another, so that none is continued with the wrong state. */
import { basename, isAbsolute } from "node:path";
import { formatKey } from "../input/error.ts";
import { exists } from "../input/files.ts";
import { type Mesh, widthOf } from "../mesh/mesh.ts";
import { fileDigest } from "../results/checkpoint/checksum.ts";

/** These may change between the parts of one run. */
const FREE =
  /^(time\.end|checkpoint|startFrom|output\.report|mesh\.partition|method\.(device|memoryMb|halvings|newtonSteps))\b/;
/** The names under these keys head the columns of a table. */
const COLUMNS = ["probes", "bulkProbes", "species"];
/** A calibrated value differs by rounding from one kind of processor to another. */
const ROUNDING = 1e-9;

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ mixed >>> 15;
}

/** A digest of the nodes, elements, tags and stored fibres, on any rank count. Collective. */
export function meshDigest(mesh: Mesh): string {
  const { comm, corners, elementIds, ids, owned, points, tags, total } = mesh;
  const single = new Float32Array(1), bits = new Int32Array(single.buffer), width = widthOf(mesh);
  const mixIn = (hash: number, values: ArrayLike<number>, row: number): number => {
    for (let k = 3 * row; k < 3 * row + 3; k++) {
      single[0] = values[k] + 0;
      hash = mix(hash, bits[0]);
    }
    return hash;
  };
  // A rule's fibres come from solves, whose last digits depend on the ranks.
  const fibres = mesh.coordinates ? undefined : mesh.fibres;
  let sum = 0;
  for (let node = 0; node < owned; node++) sum = sum + mixIn(ids[node], points, node) | 0;
  for (let e = 0; e < tags.length; e++) {
    if (corners[e * width] >= owned) continue;
    const hash = fibres ? mixIn(mix(elementIds[e], 1), fibres, e) : mix(elementIds[e], 1);
    for (let k = e * width; k < (e + 1) * width; k++) {
      sum = sum + mix(mix(hash, tags[e]), ids[corners[k]]) | 0;
    }
  }
  const digest = (comm.sum(sum) >>> 0).toString(16);
  return `${total.nodes} nodes and ${total.elements} elements (digest ${digest})`;
}

/**
 * The scenario with each file's name and checksum in place of its path, so that it may move.
 * `known` keeps the answers, for scenarios that share their files.
 */
export function portable(
  scenario: unknown,
  pathOf = (text: string): string => text,
  known = new Map<string, string>(),
): unknown {
  return JSON.parse(JSON.stringify(scenario), (_, value) => {
    const path = typeof value === "string" ? pathOf(value) : "";
    if (!isAbsolute(path) || !exists(path) || !Deno.statSync(path).isFile) return value;
    if (!known.has(path)) known.set(path, `${basename(path)} (checksum #${fileDigest(path)})`);
    return known.get(path);
  });
}

function alike(a: unknown, b: unknown): boolean {
  const [ours, theirs] = [a, b].map((value) => String(value).split(" "));
  return ours.length === theirs.length &&
    ours.every((word, k) =>
      word === theirs[k] || Math.abs(+word - +theirs[k]) <= ROUNDING * Math.abs(+word)
    );
}

/** A line for each value in which two scenarios differ. */
export function differences(before: unknown, now: unknown, key: PropertyKey[] = []): string[] {
  if (FREE.test(formatKey(key))) return [];
  if (before instanceof Object && now instanceof Object) {
    const [old, own] = [before, now] as Record<string, unknown>[];
    const names = [...new Set([...Object.keys(old), ...Object.keys(own)])];
    const lines = names.flatMap((name) =>
      differences(old[name], own[name], [...key, Array.isArray(now) ? Number(name) : name])
    );
    // The columns of a table are in the order of their names.
    const listed = COLUMNS.includes(String(key.at(-1))) || key.at(-2) === "ecg";
    if (lines.length || !listed || alike(Object.keys(old), Object.keys(own))) return lines;
    return [`${formatKey(key)} were in another order: ${Object.keys(old).join(", ")}`];
  }
  if (typeof before === typeof now && alike(before, now)) return [];
  const shown = (value: unknown): string => JSON.stringify(value) ?? "absent";
  return [`${formatKey(key)} was ${shown(before)}, and is now ${shown(now)}`];
}
