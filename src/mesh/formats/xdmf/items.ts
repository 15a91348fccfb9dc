/** XDMF's `DataItem`: numbers in the XML itself, in an HDF5 file or in a file of bare bytes. */
import { basename, dirname, resolve } from "node:path";
import { decodeNumbers, isNumberType, mostUnpacked, sizeOf } from "../../../input/binary.ts";
import { InputError, RunError } from "../../../input/error.ts";
import { exists, fileSize, readByteRange } from "../../../input/files.ts";
import { quoted } from "../../../input/scanner.ts";
import { attribute, type XmlElement } from "../../../input/xml.ts";
import { Hdf5Reader } from "../../../native/hdf5.ts";
import { shim } from "../../../native/runtime.ts";
import { type BulkXml, reporterAt } from "../bulk-xml.ts";
import { setting } from "./grids.ts";

const LETTERS = new Map(Object.entries({ float: "f", int: "i", uint: "u", char: "i", uchar: "u" }));

const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);

export class Item {
  readonly shape: number[];
  readonly count: number;
  /** Equal for items that name the same numbers. */
  readonly source: string | XmlElement;
  readonly #format: string;
  #inline?: Float64Array;

  constructor(private readonly xml: BulkXml, private readonly element: XmlElement) {
    const sizes = attribute(element, "Dimensions");
    if (!/^\d[\d\s]*$/.test(sizes)) throw this.error(`cannot have the sizes ${quoted(sizes)}.`);
    this.shape = sizes.split(/\s+/).map(Number);
    this.count = product(this.shape);
    this.#format = setting(element, "Format") ?? "xml";
    this.source = this.#format === "xml" ? element : element.texts[0].trim();
  }

  error(problem: string): InputError {
    return reporterAt(this.element).error(problem);
  }

  /** Refuses sizes that what is stored cannot account for, before anything is made of that size. */
  checked(): this {
    this.read(0, 0);
    if (this.#format !== "hdf") return this;
    const [file, dataset] = this.#dataset();
    if (4 * this.count <= mostUnpacked(fileSize(file))) return this;
    throw this.error(
      `${dataset} has ${this.count} numbers, far more than a mesh in ${file} could.`,
    );
  }

  /** The numbers from `start` up to `end`. */
  read(start: number, end: number): Float64Array {
    const kind = setting(this.element, "ItemType") ?? "uniform";
    if (kind !== "uniform") throw this.error(`a DataItem of type ${quoted(kind)} cannot be read.`);
    if (this.#format === "hdf") return this.#readHdf5(start, end);
    if (this.#format === "binary") return this.#readBinary(start, end);
    if (this.#format !== "xml") throw this.error(`there is no format ${quoted(this.#format)}.`);
    return (this.#inline ??= this.xml.numbersOf(this.element, this.count)).slice(start, end);
  }

  /** Some writers record the path from where they ran, so a file beside the XML will do too. */
  #locate(path: string): string {
    const folder = dirname(this.xml.file), named = resolve(folder, path);
    const found = [named, resolve(folder, basename(path))].find(exists);
    if (found) return found;
    throw this.error(`there is no file ${named}.`);
  }

  #dataset(): [file: string, dataset: string] {
    const text = this.source as string;
    const colon = text.includes(":/") ? text.lastIndexOf(":/") : text.lastIndexOf(":");
    if (colon < 0) throw this.error(`expected "file.h5:/dataset", found ${quoted(text)}.`);
    return [this.#locate(text.slice(0, colon)), text.slice(colon + 1)];
  }

  #readHdf5(start: number, end: number): Float64Array {
    const [file, dataset] = this.#dataset();
    // A library that is missing is no fault of the file.
    shim();
    try {
      using reader = new Hdf5Reader(file);
      const shape = reader.shape(dataset);
      if (product(shape) === this.count && shape.length) return reader.read(dataset, start, end);
      const sizes = `${shape.join(" × ")}, not ${this.shape.join(" × ")}`;
      throw this.error(`${dataset} in ${file} has the sizes ${sizes}.`);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      throw this.error(`${dataset} in ${file} cannot be read. ${error.message}`);
    }
  }

  #readBinary(start: number, end: number): Float64Array {
    const { element } = this, name = setting(element, "NumberType", "DataType") ?? "float";
    const size = name.endsWith("char") ? 1 : setting(element, "Precision") ?? 4;
    const type = `${LETTERS.get(name)}${size}`;
    if (!isNumberType(type)) throw this.error(`there is no ${quoted(name)} of ${size} bytes.`);
    const file = this.#locate(this.source as string), seek = Number(setting(element, "Seek") ?? 0);
    const byteOf = (position: number): number => seek + position * sizeOf(type);
    if (!Number.isInteger(seek) || seek < 0 || byteOf(this.count) > fileSize(file)) {
      throw this.error(`announces ${this.count} numbers, which ${file} cannot hold.`);
    }
    const bytes = readByteRange(file, byteOf(start), byteOf(end));
    return decodeNumbers(bytes, type, setting(element, "Endian") !== "big");
  }
}
