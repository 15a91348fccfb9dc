/** Networks from files, and from lists of points. */
import { InputError } from "../../input/error.ts";
import { suggest } from "../../input/nearest.ts";
import type { Context } from "../../scenario/context.ts";
import { millimetresIn, padded } from "../../scenario/quantities.ts";
import { type FileContents, KIND, KINDS } from "../file.ts";
import { findMeshFile, readContents } from "../formats/list.ts";
import { boundsOfPoints, extentOf } from "../mesh.ts";
import type { Network } from "./network.ts";
import type { SourceSettings } from "./settings.ts";

/** In mm: wider than any heart. */
const WIDEST = 1000;

/** A file's segments, and which of its elements each is. */
function segmentsOf({ kinds, corners }: FileContents): { edges: Int32Array; elements: number[] } {
  const edges: number[] = [], elements: number[] = [];
  for (let element = 0, at = 0; element < kinds.length; at += KINDS[kinds[element++]].corners) {
    if (kinds[element] !== KIND.segment) continue;
    edges.push(corners[at], corners[at + 1]);
    elements.push(element);
  }
  return { edges: Int32Array.from(edges), elements };
}

/** For each segment, in the file's unit. An array on the points gives the mean of its ends. */
function radiiIn(contents: FileContents, name: string, file: string, key: PropertyKey[]) {
  const offers = contents.arrays.filter(({ width }) => width === 1);
  const named = offers.filter((array) => array.name === name);
  const array = named.find(({ on }) => on === "cells") ?? named.at(0);
  if (!array) {
    const advice = suggest(name, new Set(offers.map((offer) => offer.name)));
    throw new InputError(`names "${name}", but ${file} has no such array. ${advice}`, { key });
  }
  const { edges, elements } = segmentsOf(contents), values = array.values();
  return Float64Array.from(elements, (element, edge) => {
    const rows = array.on === "cells" ? [element] : [edges[2 * edge], edges[2 * edge + 1]];
    const odd = rows.find((row) => !(values[row] > 0 && values[row] < Infinity));
    if (odd === undefined) return rows.reduce((sum, row) => sum + values[row], 0) / rows.length;
    const where = `${array.on === "cells" ? "element" : "node"} ${odd} of ${file}`;
    throw new InputError(`should be above zero, but is ${values[odd]} at ${where}.`, { key });
  });
}

/** The segments of any mesh file, and its settings with their path absolute. */
export function readNetwork(
  source: SourceSettings,
  key: PropertyKey[],
  { path, warn }: Context,
): [Network, SourceSettings] {
  const file = findMeshFile(path(source.file!)), contents = readContents(file);
  const { unit = contents.unit } = source, { edges } = segmentsOf(contents);
  const fault = (problem: string) => new InputError(problem, { key: [...key, "unit"] });
  if (edges.length === 0) throw new InputError("holds no lines, so it is no network.", { file });
  if (!unit) throw fault("is missing, and the file has none. It may be um, mm or cm.");
  const scale = millimetresIn(unit)!, points = contents.points.map((x) => x * scale);
  if (extentOf(boundsOfPoints(points)) > WIDEST) {
    throw fault(`makes the network over a metre wide. Is the file really in ${unit}?`);
  }
  for (const note of contents.notes ?? []) warn(note);
  const radii = typeof source.radii === "string"
    ? radiiIn(contents, source.radii, file, [...key, "radii"]).map((radius) => radius * scale)
    : undefined;
  return [{ points, edges, radii }, { ...source, file, unit }];
}

/** Without `edges`, the points are one chain. */
export function listedNetwork(source: SourceSettings, key: PropertyKey[]): Network {
  const { points = [], edges: chains = [[...points.keys()]], radii } = source;
  const links = chains.flatMap((chain, index) => {
    const beyond = chain.find((node) => node >= points.length);
    if (beyond === undefined) return chain.slice(1).map((to, k) => ({ from: chain[k], to, index }));
    const problem = `has node ${beyond}, but the points are numbered 0 to ${points.length - 1}.`;
    throw new InputError(problem, { key: [...key, "edges", index] });
  });
  return {
    points: Float64Array.from(points.flatMap(padded)),
    edges: Int32Array.from(links.flatMap(({ from, to }) => [from, to])),
    radii: Array.isArray(radii) ? Float64Array.from(links, ({ index }) => radii[index]) : undefined,
  };
}
