import type { ParquetType as PhysicalType } from "hyparquet";
import type { Stored } from "./scalars.js";

/** Small, since a partitioned write may have thousands of columns open. */
const INITIAL_BYTES = 16;
/** Room for a longer string is measured, and not taken to be three bytes a character. */
const SHORT_STRING_CHARS = 1024;
/** Up to this length a loop beats a call into the engine. */
const SHORT_COPY = 40;
/** Node.js 24 takes a second write at the very end of a view to be out of bounds, and then stops inlining such writes. */
const SLACK_BYTES = 8;

/** A BYTE_ARRAY has no width: each value starts with its length. */
const WIDTHS: Partial<Record<PhysicalType, number>> = {
  BOOLEAN: 1,
  INT32: 4,
  FLOAT: 4,
  INT64: 8,
  DOUBLE: 8,
  FIXED_LEN_BYTE_ARRAY: 16,
};

/** Values in the PLAIN encoding, outside the heap. A boolean takes a byte until `encoded` packs it. */
export class PlainValues {
  /** The whole buffer, of which the first `length` bytes are in use. An append may replace it, and `view`. */
  bytes: Buffer = Buffer.from(new ArrayBuffer(INITIAL_BYTES));
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;
  readonly #width: number;

  constructor(private readonly type: PhysicalType) {
    this.#width = WIDTHS[type] ?? 0;
  }

  get used(): Uint8Array {
    return new Uint8Array(this.bytes.buffer, 0, this.length);
  }

  /** Where the value that starts at this byte ends. */
  endOf(start: number): number {
    return start + (this.#width || 4 + this.view.getInt32(start, true));
  }

  /** The value that starts at this byte, or NaN if the type is not a float. */
  floatAt(start: number): number {
    const { type, view } = this;
    return type === "DOUBLE" ? view.getFloat64(start, true) : type === "FLOAT" ? view.getFloat32(start, true) : NaN;
  }

  append(value: Stored): void {
    const { type } = this;
    if (typeof value === "string") this.#appendText(value);
    else if (typeof value === "number") this.#appendNumber(value);
    else if (typeof value === "boolean") this.appendByte(value ? 1 : 0);
    else if (typeof value !== "bigint") {
      const at = this.#extend(4);
      this.view.setInt32(at, value.length, true);
      this.appendRange(value, 0, value.length);
    } else if (type === "INT64") {
      const at = this.#extend(8);
      this.view.setBigInt64(at, value, true);
    } else {
      const at = this.#extend(16);
      this.view.setBigInt64(at, value >> 64n);
      this.view.setBigInt64(at + 8, value);
    }
  }

  appendByte(value: number): void {
    const at = this.#extend(1);
    this.bytes[at] = value;
  }

  appendRange(source: Uint8Array, from: number, to: number): void {
    const at = this.#extend(to - from);
    const { bytes } = this;
    if (to - from > SHORT_COPY) bytes.set(source.subarray(from, to), at);
    else for (let i = 0; i < to - from; i++) bytes[at + i] = source[from + i];
  }

  encoded(): Uint8Array {
    const values = this.used;
    if (this.type !== "BOOLEAN") return values;
    const bits = new Uint8Array(Math.ceil(values.length / 8));
    for (let i = 0; i < values.length; i++) bits[i >> 3] |= values[i] << (i & 7);
    return bits;
  }

  /** Takes `count` more bytes into use, and gives the position of the first. */
  #extend(count: number): number {
    const at = this.length;
    if (at + count + SLACK_BYTES > this.bytes.length) this.#grow(at + count + SLACK_BYTES);
    this.length = at + count;
    return at;
  }

  #grow(needed: number): void {
    const bytes = Buffer.from(new ArrayBuffer(Math.max(needed, 2 * this.bytes.length)));
    bytes.set(this.used);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  #appendNumber(value: number): void {
    const { type } = this;
    const at = this.#extend(this.#width);
    if (type === "DOUBLE") this.view.setFloat64(at, value, true);
    else if (type === "FLOAT") this.view.setFloat32(at, value, true);
    else {
      this.view.setInt32(at, value | 0, true);
      if (type === "INT64") this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
    }
  }

  #appendText(text: string): void {
    const { length } = text;
    const start = this.#extend(4 + (length <= SHORT_STRING_CHARS ? 3 * length : Buffer.byteLength(text))) + 4;
    const { bytes } = this;
    let allCodes = length <= SHORT_COPY ? 0 : 0x80;
    for (let i = 0; i < length && allCodes < 0x80; i++) {
      const code = text.charCodeAt(i);
      bytes[start + i] = code;
      allCodes |= code;
    }
    const written = allCodes < 0x80 ? length : bytes.write(text, start);
    this.view.setUint32(start - 4, written, true);
    this.length = start + written;
  }
}
