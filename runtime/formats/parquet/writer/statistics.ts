import type { Statistics } from "hyparquet";
import type { SchemaElement } from "hyparquet-writer";
import { unconvertMinMax } from "hyparquet-writer/src/unconvert.js";
import type { PlainValues } from "./plain-values.js";
import type { Stored } from "./scalars.js";

/** The footer cuts longer bounds of strings to this length, and rounds an upper bound up. */
export const MAX_BOUND_BYTES = 64;

function isLessInt64(view: DataView, a: number, b: number): boolean {
  const difference = view.getInt32(a + 4, true) - view.getInt32(b + 4, true);
  return difference === 0 ? view.getUint32(a, true) < view.getUint32(b, true) : difference < 0;
}

/** The unsigned order of bytes, which is the order of Parquet's strings. JavaScript's `<` differs past U+FFFF. */
function isLessByteArray(view: DataView, a: number, b: number): boolean {
  const aLength = view.getInt32(a, true);
  const bLength = view.getInt32(b, true);
  const end = 4 + Math.min(aLength, bLength);
  let i = 4;
  while (i + 4 <= end && view.getInt32(a + i, true) === view.getInt32(b + i, true)) i += 4;
  while (i < end && view.getUint8(a + i) === view.getUint8(b + i)) i++;
  return i < end ? view.getUint8(a + i) < view.getUint8(b + i) : aLength < bLength;
}

/** The statistics of a column chunk. Readers skip a row group on their word, so a doubtful bound is left out. */
export class ChunkStatistics {
  nulls = 0;
  #min: Stored | undefined;
  #max: Stored | undefined;
  #hasNaN = false;

  constructor(private readonly element: SchemaElement) {}

  /** Takes in the values from the byte `from` on. */
  addAll(values: PlainValues, from: number): void {
    const { type } = this.element;
    const { view, bytes, length } = values;
    if (from === length) return;
    if (type === "BYTE_ARRAY") this.#addByteArrays(values, from);
    else if (type === "INT64") this.#addInt64s(view, from, length);
    else if (type === "FIXED_LEN_BYTE_ARRAY") {
      for (let at = from; at < length; at += 16) this.#add((view.getBigInt64(at) << 64n) | view.getBigUint64(at + 8));
    } else {
      let [min, max] = [Infinity, -Infinity];
      for (let at = from; at < length; at = values.endOf(at)) {
        const value = type === "INT32" ? view.getInt32(at, true) : type === "BOOLEAN" ? bytes[at] : values.floatAt(at);
        min = Math.min(min, value);
        max = Math.max(max, value);
      }
      this.#hasNaN ||= Number.isNaN(min);
      for (const bound of [min, max]) this.#add(type === "BOOLEAN" ? bound === 1 : bound);
    }
  }

  result(): Statistics {
    const counts = { null_count: BigInt(this.nulls) };
    const [min, max] = [this.#min, this.#max];
    // Spark and DuckDB order NaN above every number, so bounds that skipped it would make `x > 5` lose its rows.
    if (min === undefined || max === undefined || this.#hasNaN) return counts;
    const maxBytes = unconvertMinMax(max, this.element, true, MAX_BOUND_BYTES) as Uint8Array;
    // A prefix of only 0xFF bytes cannot be rounded up.
    if (maxBytes.length > MAX_BOUND_BYTES) return counts;
    // Parquet's Java readers order -0 below 0, so a bound of zero has to cover both.
    const isFloat = this.element.type === "DOUBLE" || this.element.type === "FLOAT";
    return { ...counts, min_value: isFloat && min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
  }

  #add(value: Stored): void {
    if (this.#min === undefined || value < this.#min) this.#min = value;
    if (this.#max === undefined || value > this.#max) this.#max = value;
  }

  /** Compares the two halves, which makes no bigint. */
  #addInt64s(view: DataView, from: number, to: number): void {
    let [minAt, maxAt] = [from, from];
    for (let at = from + 8; at < to; at += 8) {
      if (isLessInt64(view, at, minAt)) minAt = at;
      else if (isLessInt64(view, maxAt, at)) maxAt = at;
    }
    for (const at of [minAt, maxAt]) this.#add(view.getBigInt64(at, true));
  }

  #addByteArrays(values: PlainValues, from: number): void {
    const { bytes, view, length } = values;
    let [minAt, maxAt] = [from, from];
    for (let at = values.endOf(from); at < length; at = values.endOf(at)) {
      if (isLessByteArray(view, at, minAt)) minAt = at;
      else if (isLessByteArray(view, maxAt, at)) maxAt = at;
    }
    // It keeps one byte more than the footer does, which shows that the value was longer.
    const [min, max] = [minAt, maxAt].map(
      (at) => new Uint8Array(bytes.subarray(at + 4, values.endOf(at)).subarray(0, MAX_BOUND_BYTES + 1)),
    );
    if (this.#min === undefined || Buffer.compare(min, this.#min as Uint8Array) < 0) this.#min = min;
    if (this.#max === undefined || Buffer.compare(max, this.#max as Uint8Array) > 0) this.#max = max;
  }
}
