/** `rheobase mesh info`: what a mesh file holds, before anything is split or left out. */
import { brief, InputError } from "../input/error.ts";
import { dimensionOf, KINDS } from "../mesh/file.ts";
import { boundsOfPoints } from "../mesh/mesh.ts";
import { readMeshFile } from "../mesh/read.ts";
import { millimetresIn } from "../scenario/quantities.ts";
import { formatTable } from "./table.ts";

/** The facts, as `--json` prints them. */
export function describeMesh(file: string, givenUnit?: string) {
  if (givenUnit !== undefined && millimetresIn(givenUnit) === undefined) {
    throw new InputError(
      `--unit should be a unit of length, such as um, mm or cm; found "${givenUnit}".`,
    );
  }
  const mesh = readMeshFile(file), { kinds } = mesh, dimension = dimensionOf(kinds);
  const unit = givenUnit ?? mesh.unit, { min, max } = boundsOfPoints(mesh.points);
  const scaled = (x: number): number =>
    unit ? Number((x * millimetresIn(unit)!).toPrecision(15)) : x;
  const counts = KINDS.map(() => 0), tags = new Map<number, number>();
  kinds.forEach((kind, element) => {
    counts[kind]++;
    const tag = mesh.tags[element];
    if (KINDS[kind].dimension === dimension) tags.set(tag, (tags.get(tag) ?? 0) + 1);
  });
  const arraysOn = (on: string): string[] =>
    mesh.arrays.filter((array) => array.on === on).map(({ name }) => name);
  const chosen = Object.entries(mesh.chosen).flatMap(([role, from]) =>
    from ? [[role, from.array]] : []
  );
  return {
    nodes: mesh.points.length / 3,
    elements: Object.fromEntries(
      KINDS.flatMap(({ name }, k) => counts[k] ? [[name, counts[k]]] : []),
    ),
    bounds: { min: min.map(scaled), max: max.map(scaled) },
    unit: unit ? "mm" : null,
    tags: Object.fromEntries([...tags].sort(([a], [b]) => a - b)),
    arrays: { points: arraysOn("points"), cells: arraysOn("cells") },
    chosen: Object.fromEntries(chosen) as Record<string, string>,
    warnings: mesh.notes ?? [],
  };
}

export function meshInfo(file: string, options: { unit?: string; json?: boolean }): void {
  const info = describeMesh(file, options.unit), { bounds: { min, max }, unit, arrays } = info;
  for (const warning of info.warnings) console.error(`warning: ${warning}`);
  if (options.json) return console.log(JSON.stringify(info, null, 2));
  const pairs = (record: object): string =>
    Object.entries(record).map(([key, value]) => `${key}: ${value}`).join(", ");
  const ranges = min.map((low, axis) => `${brief(low)} to ${brief(max[axis])}`).join(", ");
  const rows = [
    ["nodes", `${info.nodes}`],
    ["elements", pairs(info.elements)],
    ["bounds", `${ranges} ${unit ?? "(the file has no unit; give --unit)"}`],
    ["tags", pairs(info.tags)],
    ["point arrays", arrays.points.join(", ")],
    ["cell arrays", arrays.cells.join(", ")],
    ["arrays in use", pairs(info.chosen)],
  ];
  console.log(formatTable(rows.map(([name, value]) => [name, value || "none"])));
}
