/** NIfTI-1 and NIfTI-2 images of labels or of vectors, plain or gzipped. */
import { constants, gunzipSync } from "node:zlib";
import { ByteReader, decodeNumbers, type NumberType, sizeOf } from "../../../input/binary.ts";
import { InputError, messageOf } from "../../../input/error.ts";
import { fileSize, readByteRange, readBytes } from "../../../input/files.ts";
import { release } from "../../../native/memory.ts";
import type { LengthUnit } from "../../../scenario/quantities.ts";
import { type FileContents, heldArray } from "../../file.ts";
import { type Affine, alongAxes, refuseFlat, refuseTooMany, voxelMesh } from "./lattice.ts";

type Field = [offset: number, type: NumberType, count: number];
type Name = "dim" | "type" | "pixdim" | "start" | "scale" | "units" | "codes" | "frames";

/** By the size of the header. `frames` are the quaternion, its offset, and the affine's rows. */
const LAYOUTS: Record<number, Record<Name, Field>> = {
  348: {
    dim: [40, "i2", 8],
    type: [70, "i2", 1],
    pixdim: [76, "f4", 4],
    start: [108, "f4", 1],
    scale: [112, "f4", 2],
    units: [123, "u1", 1],
    codes: [252, "i2", 2],
    frames: [256, "f4", 18],
  },
  540: {
    dim: [16, "i8", 8],
    type: [12, "i2", 1],
    pixdim: [104, "f8", 4],
    start: [168, "i8", 1],
    scale: [176, "f8", 2],
    units: [500, "i4", 1],
    codes: [344, "i4", 2],
    frames: [352, "f8", 18],
  },
};
const TYPES: Record<number, NumberType> = {
  2: "u1",
  4: "i2",
  8: "i4",
  16: "f4",
  64: "f8",
  256: "i1",
  512: "u2",
  768: "u4",
  1024: "i8",
  1280: "u8",
};
const UNITS = [undefined, "m", "mm", "um"] as const;
/** Gzip packs by 1032 at best. A mask comes near that, but only a file of nothing comes this near. */
const BEST_PACKING = 1032, EMPTY_PACKING = 950;
/** In bytes: what is always unpacked, and what never is. */
const SMALL = 2 ** 27, HUGE = 2 ** 30;
/** Labels that were stored with a scale come back only this near to whole numbers. */
const ROUNDING = 1e-3;
const CHUNK = 1 << 16;

type Header = Record<Name, number[]> & { little: boolean; size: number };

function readHeader(bytes: Uint8Array, file: string): Header {
  for (const little of [true, false]) {
    const cursor = { file, bytes, position: 0 }, data = new ByteReader(cursor, little);
    const size = data.int32();
    if (!LAYOUTS[size]) continue;
    data.skip(size - 4);
    const fields = Object.entries(LAYOUTS[size]).map(([name, [offset, type, count]]) => {
      cursor.position = offset;
      const values = [...data.numbers(count, "numbers", type)];
      // A spacing of 0.2 is stored as 0.20000000298.
      return [name, type === "f4" ? values.map((value) => Number(value.toPrecision(7))) : values];
    });
    return { ...Object.fromEntries(fields), little, size };
  }
  throw new InputError("does not begin with a NIfTI header.", { file });
}

/** The header's affine if it has one, or else its rotation, or else the spacing alone. */
function affineOf({ codes: [rotated, general], frames, pixdim: [sign, ...given] }: Header): Affine {
  if (general > 0) return [6, 10, 14].map((start) => frames.slice(start, start + 4));
  const sides = given.map((side) => Math.abs(side));
  if (rotated <= 0) return alongAxes(sides);
  const [b, c, d, ...origin] = frames, a = Math.sqrt(Math.max(0, 1 - b * b - c * c - d * d));
  if (sign < 0) sides[2] *= -1;
  return [
    [1 - 2 * (c * c + d * d), 2 * (b * c - a * d), 2 * (b * d + a * c)],
    [2 * (b * c + a * d), 1 - 2 * (b * b + d * d), 2 * (c * d - a * b)],
    [2 * (b * d - a * c), 2 * (c * d + a * b), 1 - 2 * (b * b + c * c)],
  ].map((row, axis) => [...row.map((entry, k) => entry * sides[k]), origin[axis]]);
}

function gunzip(packed: Uint8Array, file: string, options: Parameters<typeof gunzipSync>[1]) {
  try {
    return gunzipSync(packed, { ...options, chunkSize: 1 << 20 });
  } catch (error) {
    const problem = `does not unpack to the image that its header describes: ${messageOf(error)}.`;
    throw new InputError(problem, { file });
  }
}

/** The header, the sizes, and a way to read a run of the numbers. Only gzip is read whole. */
function openImage(file: string) {
  const length = fileSize(file), first = readByteRange(file, 0, Math.min(length, 4096));
  const isPacked = first[0] === 0x1f && first[1] === 0x8b;
  const partly = { finishFlush: constants.Z_SYNC_FLUSH };
  const head = isPacked ? gunzip(first, file, partly) : first;
  const header = readHeader(head, file), [rank, ...all] = header.dim, type = TYPES[header.type[0]];
  const fault = (problem: string) => new InputError(`its header ${problem}`, { file });
  if (!type) throw fault(`has the data type ${header.type[0]}, which cannot be read.`);
  const sizes = all.map((size, axis) => axis < rank ? size : 1);
  const [nx, ny, nz, ...others] = sizes, width = others.reduce((product, size) => product * size);
  if (rank < 1 || sizes.some((size) => size < 1) || (width !== 1 && width !== 3)) {
    throw fault(`gives the sizes ${sizes.join(" ")}. A voxel should have one label or one vector.`);
  }
  const start = Math.max(Math.floor(header.start[0]), header.size + 4), voxels = nx * ny * nz;
  const end = start + voxels * width * sizeOf(type);
  const tooFew = () => fault(`announces ${nx} × ${ny} × ${nz} voxels, which the file cannot hold.`);
  if (!(end <= length * (isPacked ? BEST_PACKING : 1))) throw tooFew();
  if (isPacked && end > Math.min(HUGE, Math.max(SMALL, EMPTY_PACKING * length))) {
    throw fault(`announces ${end} bytes, too many to unpack. Crop the image, or gunzip it.`);
  }
  const bytes = isPacked && gunzip(readBytes(file), file, { maxOutputLength: end + CHUNK });
  if (bytes && bytes.length < end) throw tooFew();
  const [slope, shift] = header.scale, isScaled = slope && (slope !== 1 || shift);
  const read = (first: number, count: number): Float64Array => {
    const from = start + first * sizeOf(type), to = from + count * sizeOf(type);
    const run = bytes ? bytes.subarray(from, to) : readByteRange(file, from, to);
    const values = decodeNumbers(run, type, header.little);
    if (!bytes) release(run);
    if (!isScaled) return values;
    return values.map((stored) => {
      const value = slope * stored + (shift || 0), whole = Math.round(value);
      return width === 1 && Math.abs(value - whole) < ROUNDING ? whole : value;
    });
  };
  return { header, nx, ny, nz, voxels, width, read };
}

/** Calls `visit` for each voxel that is not zero, with the run of each component that holds it. */
function eachTissueVoxel(
  { voxels, width, read }: Pick<Image, "voxels" | "width" | "read">,
  visit: (voxel: number, runs: Float64Array[], at: number) => void,
  [from, to] = [0, voxels],
): void {
  for (let first = from; first < to; first += CHUNK) {
    const count = Math.min(CHUNK, to - first);
    const runs = Array.from({ length: width }, (_, k) => read(k * voxels + first, count));
    const [x, y = x, z = x] = runs;
    for (let at = 0; at < count; at++) if (x[at] || y[at] || z[at]) visit(first + at, runs, at);
    release(...runs);
  }
}

/** An image as it is stored, with zeros for the air. */
export interface Image {
  unit?: LengthUnit;
  sizes: number[];
  affine: Affine;
  /** How many voxels it has, and how many numbers each: a label, or the three of a vector. */
  voxels: number;
  width: number;
  /** A run of the numbers, which go with the first index fastest and the component slowest. */
  read(first: number, count: number): Float64Array;
  /** Visits the voxels that are not air, or a run of them. A label that is not whole is an error. */
  forEachLabel(
    visit: (label: number, i: number, j: number, k: number) => void,
    run?: [from: number, to: number],
  ): void;
}

export function readImage(file: string): Image {
  const image = openImage(file), { header, nx, ny, nz, voxels, width, read } = image;
  const affine = affineOf(header);
  const isUpright = affine.every((row, i) =>
    [0, 1, 2].every((j) => i === j ? row[j] > 0 : !row[j])
  );
  if (width === 3 && !isUpright) {
    const problem =
      "is turned or mirrored, so its vectors may be along its own axes or the world's.";
    throw new InputError(problem, { file });
  }
  refuseFlat(affine, file);
  const forEachLabel: Image["forEachLabel"] = (visit, run) =>
    eachTissueVoxel(image, (voxel, runs, at) => {
      const i = voxel % nx, j = Math.floor(voxel / nx) % ny, k = Math.floor(voxel / (nx * ny));
      const label = runs[0][at];
      if (width === 3 || Number.isInteger(label)) return visit(label, i, j, k);
      const found = `voxel ${i} ${j} ${k} has ${label}`;
      throw new InputError(`should be a segmentation with whole labels, but ${found}.`, { file });
    }, run);
  const unit = UNITS[header.units[0] & 7];
  return { unit, sizes: [nx, ny, nz], affine, voxels, width, read, forEachLabel };
}

export function readNifti(file: string): FileContents {
  const image = readImage(file), { unit, affine, width, sizes: [nx, ny] } = image;
  let count = 0;
  image.forEachLabel(() => count++);
  refuseTooMany(count, file);
  const indices = new Float64Array(3 * count), values = new Float64Array(width * count);
  let next = 0;
  eachTissueVoxel(image, (voxel, runs, at) => {
    for (let k = 0; k < width; k++) values[width * next + k] = runs[k][at];
    indices.set(
      [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / (nx * ny))],
      3 * next++,
    );
  });
  return {
    unit,
    ...voxelMesh(indices, affine, file),
    arrays: [heldArray(width === 1 ? "label" : "fibres", "cells", width, values)],
  };
}
