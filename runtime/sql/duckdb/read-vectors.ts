// From DuckDB's vectors to JavaScript's values, which are as `parquetFile` gives them. It reads the vectors' memory
// directly, which is several times as fast as asking for each value.
import duckdb from "@duckdb/node-bindings";
import { FiresteelError } from "../../base/error.js";
import { show } from "../../base/show.js";
import { significantDigits } from "../../base/significant-digits.js";
import { decimalText } from "../types/decimal.js";
import { mapLeaves, type SqlType, VARCHAR } from "../types/sql-type.js";
import { StringVector } from "./read-strings.js";

export interface ValueForm {
  readonly int64: "number" | "bigint";
  readonly decimals: "number" | "string";
}

/** Gives the first `count` values of a vector. */
export type VectorReader = (vector: duckdb.Vector, count: number) => unknown[];

/** Gives the value of a row that is not null. */
type ValueAt = (row: number) => unknown;
type Opener = (vector: duckdb.Vector, count: number) => ValueAt;
type Refuse = (what: string, nextStep: string) => never;

const AS_TEXT = /^(?:ENUM|UUID|BIT|BIGNUM|TIME|TIME_NS|TIMETZ|GEOMETRY|VARIANT|NULL)$/;
const DAY_MS = 86_400_000;
const WORD = 2 ** 32;
const UNITS_PER_SECOND: Readonly<Record<string, number>> = { S: 1, MS: 1e3, NS: 1e9 };
const PLAIN_ARRAYS = {
  TINYINT: Int8Array,
  SMALLINT: Int16Array,
  INTEGER: Int32Array,
  UTINYINT: Uint8Array,
  USMALLINT: Uint16Array,
  UINTEGER: Uint32Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
};

/** What a query casts a result's column to, so that it can be read. */
export function readableType(type: SqlType): SqlType {
  return mapLeaves(type, (leaf) => (AS_TEXT.test(leaf.kind) ? VARCHAR : leaf));
}

function bytesOf(vector: duckdb.Vector, length: number): Buffer<ArrayBuffer> {
  const { buffer, byteOffset } = duckdb.vector_get_data(vector, length);
  return Buffer.from(buffer as ArrayBuffer, byteOffset, length);
}

function wordsOf(vector: duckdb.Vector, count: number): Int32Array {
  const { buffer, byteOffset } = bytesOf(vector, count * 4);
  return new Int32Array(buffer, byteOffset, count);
}

/** Integers of some 32-bit words each, as a number where that is exact and as a bigint otherwise. */
function integers(
  words: 1 | 2 | 4,
  isSigned: boolean,
): (vector: duckdb.Vector, count: number) => (row: number) => number | bigint {
  return (vector, count) => {
    const data = wordsOf(vector, count * words);
    if (words === 1) return (row) => data[row];
    return (row) => {
      const at = row * words;
      const value = data[at + 1] * WORD + (data[at] >>> 0);
      const fitsIn64 = words === 2 || (data[at + 2] === data[at + 1] >> 31 && data[at + 3] === data[at + 2]);
      if (fitsIn64 && Number.isSafeInteger(value) && (isSigned || value >= 0)) return value;
      let exact = 0n;
      for (let word = words - 1; word >= 0; word--) exact = (exact << 32n) | BigInt(data[at + word] >>> 0);
      return isSigned ? BigInt.asIntN(words * 32, exact) : exact;
    };
  };
}

function converted<T>(
  open: (vector: duckdb.Vector, count: number) => (row: number) => T,
  convert: (stored: T) => unknown,
): Opener {
  return (vector, count) => {
    const at = open(vector, count);
    return (row) => convert(at(row));
  };
}

function strings(isText: boolean): Opener {
  return (vector, count) => {
    const values = new StringVector(bytesOf(vector, count * 16));
    return isText ? (row) => values.textAt(row) : (row) => values.bytesAt(row);
  };
}

function decimals({ precision, scale }: SqlType & { kind: "DECIMAL" }, form: ValueForm, refuse: Refuse): Opener {
  const small = (vector: duckdb.Vector, count: number) => {
    const bytes = bytesOf(vector, count * 2);
    return (row: number): number => bytes.readInt16LE(row * 2);
  };
  const divisor = Number(`1e${scale}`);
  return converted(
    precision <= 4 ? small : integers(precision <= 9 ? 1 : precision <= 18 ? 2 : 4, true),
    (unscaled) => {
      // Both operands are exact, so the quotient is the number nearest to the decimal.
      if (form.decimals === "number" && scale <= 22 && Math.abs(Number(unscaled)) < 1e15)
        return Number(unscaled) / divisor;
      const text = decimalText(BigInt(unscaled), scale);
      if (form.decimals === "string") return text;
      if (significantDigits(String(Number(text))) === significantDigits(text)) return Number(text);
      return refuse(
        `${text}, which has more digits than a number holds`,
        "Cast it to DOUBLE, or set firesteel.sql.decimals to string.",
      );
    },
  );
}

function dates(open: ReturnType<typeof integers>, toMs: (stored: number | bigint) => number, refuse: Refuse): Opener {
  return converted(open, (stored) => {
    const date = new Date(toMs(stored));
    return Number.isNaN(date.getTime()) ? refuse("a time outside the years of a Date", "Cast it to VARCHAR.") : date;
  });
}

function timestampMs(kind: string): (stored: number | bigint) => number {
  const perSecond = UNITS_PER_SECOND[kind.split("_")[1]] ?? 1e6;
  const perMs = BigInt(Math.max(1, perSecond / 1e3));
  return (stored) => {
    if (perSecond <= 1e3) return Number(stored) * (1e3 / perSecond);
    if (typeof stored === "number")
      return (stored - (((stored % (perSecond / 1e3)) + perSecond / 1e3) % (perSecond / 1e3))) / (perSecond / 1e3);
    const isInfinite = stored === 2n ** 63n - 1n || stored === 1n - 2n ** 63n;
    return isInfinite ? Number.NaN : Number((stored < 0n ? stored - perMs + 1n : stored) / perMs);
  };
}

function nested(type: SqlType, open: (child: SqlType) => Opener): Opener | undefined {
  const nullable = (child: SqlType): Opener => withNulls(open(child));
  if (type.kind === "LIST" || type.kind === "MAP") {
    const fields = type.kind === "MAP" ? [type.key, type.value].map((each) => ({ name: "", type: each })) : [];
    const openItems = nullable(type.kind === "LIST" ? type.element : { kind: "TUPLE", fields });
    return (vector, count) => {
      const entries = wordsOf(vector, count * 4);
      const size = duckdb.list_vector_get_size(vector);
      const itemAt = size > 0 ? openItems(duckdb.list_vector_get_child(vector), size) : () => null;
      return (row) => {
        const items: unknown[] = [];
        for (let at = entries[row * 4], end = at + entries[row * 4 + 2]; at < end; at++) items.push(itemAt(at));
        return type.kind === "MAP" ? new Map(items as [unknown, unknown][]) : items;
      };
    };
  }
  if (type.kind === "ARRAY") {
    const openItems = nullable(type.element);
    return (vector, count) => {
      const itemAt = openItems(duckdb.array_vector_get_child(vector), count * type.size);
      return (row) => Array.from({ length: type.size }, (_, at) => itemAt(row * type.size + at));
    };
  }
  if (!("fields" in type)) return undefined;
  const tag: SqlType[] = type.kind === "UNION" ? [{ kind: "UTINYINT" }] : [];
  const openers = [...tag, ...type.fields.map((field) => field.type)].map(nullable);
  const build = rowBuilder(type.fields.map((field) => field.name));
  return (vector, count) => {
    const members = openers.map((openMember, at) => openMember(duckdb.struct_vector_get_child(vector, at), count));
    if (type.kind === "UNION") return (row) => members[(members[0](row) as number) + 1](row);
    return type.kind === "TUPLE" ? (row) => members.map((member) => member(row)) : build(members);
  };
}

/** Makes objects with these fields from one literal, which gives them all one shape and is far faster than a loop. */
export function rowBuilder(names: readonly string[]): (fields: readonly ValueAt[]) => ValueAt {
  // Only a computed key makes `__proto__` an ordinary field.
  const key = (name: string): string => (name === "__proto__" ? '["__proto__"]' : JSON.stringify(name));
  const locals = names.map((_, at) => `f${at}`);
  const literal = names.map((name, at) => `${key(name)}: f${at}(row)`).join(", ");
  return new Function(`[${locals}]`, `return (row) => ({ ${literal} });`) as (fields: readonly ValueAt[]) => ValueAt;
}

function withNulls(open: Opener): Opener {
  return (vector, count) => {
    const valueAt = open(vector, count);
    const validity = duckdb.vector_get_validity(vector, Math.ceil(count / 64) * 8);
    return validity ? (row) => (validity[row >> 3] & (1 << (row & 7)) ? valueAt(row) : null) : valueAt;
  };
}

function opener(type: SqlType, form: ValueForm, refuse: Refuse): Opener {
  const { kind } = type;
  if (kind in PLAIN_ARRAYS) {
    const Values = PLAIN_ARRAYS[kind as keyof typeof PLAIN_ARRAYS];
    return (vector, count) => {
      const { buffer, byteOffset } = bytesOf(vector, count * Values.BYTES_PER_ELEMENT);
      const values = new Values(buffer, byteOffset, count);
      return (row) => values[row];
    };
  }
  if (/^U?(?:BIG|HUGE)INT$/.test(kind)) {
    const exact = (value: number | bigint): number =>
      typeof value === "number"
        ? value
        : refuse(
            `${value}, which is past 2^53, where a number loses digits`,
            "Set firesteel.sql.int64 to bigint, or cast it to DOUBLE.",
          );
    return converted(integers(kind.includes("BIG") ? 2 : 4, kind[0] !== "U"), form.int64 === "bigint" ? BigInt : exact);
  }
  if (kind.startsWith("TIMESTAMP")) return dates(integers(2, true), timestampMs(kind), refuse);
  switch (type.kind) {
    case "BOOLEAN":
      return (vector, count) => {
        const bytes = bytesOf(vector, count);
        return (row) => bytes[row] !== 0;
      };
    case "DECIMAL":
      return decimals(type, form, refuse);
    case "DATE":
      return dates(integers(1, true), (days) => Number(days) * DAY_MS, refuse);
    case "INTERVAL":
      return (vector, count) => {
        const words = wordsOf(vector, count * 4);
        return (row) => {
          const micros = words[row * 4 + 3] * WORD + (words[row * 4 + 2] >>> 0);
          return { months: words[row * 4], days: words[row * 4 + 1], milliseconds: micros / 1000 };
        };
      };
    case "VARCHAR":
    case "JSON":
    case "BLOB":
      return strings(kind !== "BLOB");
    default:
      return (
        nested(type, (child) => opener(child, form, refuse)) ??
        refuse(`values of the type ${kind}`, "Cast it to VARCHAR.")
      );
  }
}

/** `type` has to be a readable one. */
export function columnOpener(type: SqlType, column: string, form: ValueForm): Opener {
  return withNulls(
    opener(type, form, (what, nextStep) => {
      throw new FiresteelError("QUERY_FAILED", `The column ${show(column)} holds ${what}.`, {
        nextStep,
        facts: { column },
      });
    }),
  );
}

export function vectorReader(type: SqlType, column: string, form: ValueForm): VectorReader {
  const open = columnOpener(type, column, form);
  return (vector, count) => {
    const valueAt = open(vector, count);
    return Array.from({ length: count }, (_, row) => valueAt(row));
  };
}
