/** The `DataArray` of VTK's XML files, in each of its encodings. */
import { inflateSync } from "node:zlib";
import { decodeNumbers, isNumberType, mostUnpacked, sizeOf } from "../../../input/binary.ts";
import { messageOf } from "../../../input/error.ts";
import { quoted } from "../../../input/scanner.ts";
import { attribute, childrenNamed, type XmlElement } from "../../../input/xml.ts";
import { type BulkXml, reporterAt } from "../bulk-xml.ts";
import type { Reporter } from "../elements.ts";

/** Gives the next `count` bytes. */
type Take = (count: number) => Uint8Array;

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const SEXTETS = Int8Array.from(
  { length: 256 },
  (_, code) => ALPHABET.indexOf(String.fromCharCode(code)),
);
const PADDING = 61, SPACE = 32, TOO_SHORT = "ends too soon.";

function rawBytes(bytes: Uint8Array, at: Reporter): Take {
  let position = 0;
  return (count) => {
    if (count > bytes.length - position) throw at.error(TOO_SHORT);
    return bytes.subarray(position, position += count);
  };
}

/** Library decoders stop at padding, but here a header may be padded and its data follow. */
function base64Bytes(text: Uint8Array, at: Reporter): Take {
  const state = { position: 0, bits: 0, held: 0 };
  return (count) => {
    let { position, bits, held } = state;
    if (count > 0.75 * (text.length - position) + 1) throw at.error(TOO_SHORT);
    const bytes = new Uint8Array(count);
    for (let end = 0; end < count; position++) {
      if (position === text.length) throw at.error(TOO_SHORT);
      const sextet = SEXTETS[text[position]];
      if (sextet >= 0) {
        bits = bits << 6 & 0xffff | sextet;
        held += 6;
        if (held >= 8) bytes[end++] = bits >> (held -= 8);
      } else if (text[position] === PADDING) held = 0;
      else if (text[position] > SPACE) throw at.error("is not base64.");
    }
    Object.assign(state, { position, bits, held });
    return bytes;
  };
}

/** Whether the array holds numbers, and not strings or bits. */
export function isNumeric(array: XmlElement): boolean {
  return /^(U?Int(8|16|32|64)|Float(32|64))$/i.test(attribute(array, "type"));
}

/** An attribute that is a count. */
export function countOf(element: XmlElement, name: string, otherwise?: number): number {
  if (otherwise !== undefined && !element.attributes.get(name)?.trim()) return otherwise;
  const text = attribute(element, name);
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw reporterAt(element).error(`${name} should be a count; found ${quoted(text)}.`);
}

export class VtkArrays {
  readonly #little: boolean;
  readonly #headerType: "u4" | "u8";
  readonly #compressor?: string;

  constructor(private readonly xml: BulkXml) {
    const { attributes } = xml.root;
    this.#little = attributes.get("byte_order") !== "BigEndian";
    this.#headerType = attributes.get("header_type")?.endsWith("64") ? "u8" : "u4";
    this.#compressor = attributes.get("compressor");
  }

  /** The numbers in an array, which must be `count`. */
  read(array: XmlElement, count: number): Float64Array {
    const name = quoted(array.attributes.get("Name") ?? "");
    const at = {
      error: (problem: string) => reporterAt(array).error(`the array ${name} ${problem}`),
    };
    const spelled = attribute(array, "type"), format = array.attributes.get("format") ?? "ascii";
    if (format.toLowerCase() === "ascii") return this.xml.numbersOf(array, count);
    const type = `${spelled.charAt(0).toLowerCase()}${Number(spelled.replace(/\D/g, "")) / 8}`;
    if (!isNumberType(type)) throw at.error(`should hold numbers, not ${quoted(spelled)}.`);
    if (count === 0) return new Float64Array(0);
    const take = format === "appended"
      ? this.#appended(array, at)
      : base64Bytes(this.xml.bytesOf(array), at);
    const size = count * sizeOf(type);
    const bytes = this.#compressor ? this.#unpack(take, size, at) : this.#plain(take, size, at);
    return decodeNumbers(bytes, type, this.#little);
  }

  #appended(array: XmlElement, at: Reporter): Take {
    const { appended, root } = this.xml, [section] = childrenNamed(root, "AppendedData");
    if (!appended || !section) throw at.error("is appended, but there is no AppendedData.");
    const bytes = appended.subarray(countOf(array, "offset"));
    return attribute(section, "encoding") === "raw" ? rawBytes(bytes, at) : base64Bytes(bytes, at);
  }

  #header(take: Take, count: number): Float64Array {
    return decodeNumbers(take(count * sizeOf(this.#headerType)), this.#headerType, this.#little);
  }

  #plain(take: Take, size: number, at: Reporter): Uint8Array {
    const [stated] = this.#header(take, 1);
    if (stated < size) throw at.error(`has ${stated} bytes, where ${size} are expected.`);
    return take(size);
  }

  #unpack(take: Take, size: number, at: Reporter): Uint8Array {
    if (this.#compressor !== "vtkZLibDataCompressor") {
      throw at.error(`is packed by ${quoted(this.#compressor!)}. Save it with zlib, or unpacked.`);
    }
    const [blocks, blockSize, lastSize] = this.#header(take, 3);
    const packedSizes = this.#header(take, blocks);
    const stated = blocks && (blocks - 1) * blockSize + (lastSize || blockSize);
    if (stated !== size) throw at.error(`unpacks to ${stated} bytes, where ${size} are expected.`);
    if (size > mostUnpacked(this.xml.size)) {
      throw at.error(`unpacks to ${size} bytes, far more than a mesh in this file could.`);
    }
    const bytes = new Uint8Array(size);
    packedSizes.forEach((packedSize, block) => {
      const packed = take(packedSize), start = block * blockSize;
      const wanted = block === blocks - 1 ? size - start : blockSize;
      try {
        const unpacked = inflateSync(packed, { maxOutputLength: wanted, chunkSize: 1 << 16 });
        if (unpacked.length !== wanted) throw new Error(`it gives ${unpacked.length}`);
        bytes.set(unpacked, start);
      } catch (error) {
        throw at.error(`has a block that does not unpack to ${wanted} bytes: ${messageOf(error)}.`);
      }
    });
    return bytes;
  }
}
