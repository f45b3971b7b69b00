import fc from "fast-check";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { describe, expect, it } from "vitest";
import { readAll } from "../../fixtures/memory-files.js";
import { ParquetFileWriter } from "./file-writer.js";

function write(type, values) {
  const writer = new ParquetFileWriter({ x: type }, { codec: "SNAPPY" });
  for (const x of values) writer.add({ x });
  return Buffer.concat([...writer.finish()]);
}

const chunkOf = (bytes) => parquetMetadata(bytes).row_groups[0].columns[0].meta_data;
const column = async (bytes, options = {}) => (await readAll("parquet", bytes, { options })).map(({ x }) => x);
const times = (length, make) => Array.from({ length }, (_, i) => make(i));

describe("a row group", () => {
  it("ends at each flush, which frees all that the writer held", async () => {
    const writer = new ParquetFileWriter({ x: "int32" }, { codec: "GZIP" });
    const blocks = [...writer.flush()];
    for (const count of [30_000, 0, 2]) {
      for (let x = 0; x < count; x++) writer.add({ x });
      expect(writer.bufferedBytes).toBeGreaterThanOrEqual(count);
      blocks.push(...writer.flush());
      expect(writer.bufferedBytes).toBe(0);
    }
    const bytes = Buffer.concat([...blocks, ...writer.finish()]);
    expect(parquetMetadata(bytes).row_groups.map((group) => group.num_rows)).toEqual([30_000n, 2n]);
    expect(await column(bytes)).toEqual([...times(30_000, Number), 0, 1]);
  });

  it("is full at 128 MiB as stored, however large the values were", () => {
    const x = Buffer.alloc(2 ** 20);
    const [plain, compressed] = (["UNCOMPRESSED", "SNAPPY"] as const).map(
      (codec) => new ParquetFileWriter({ x: "binary" }, { codec }),
    );
    let rows = 0;
    for (; !plain.isFull; rows++) plain.add({ x });
    for (let i = 0; i < 20; i++) compressed.add({ x });
    expect(rows).toBeGreaterThan(120);
    expect(rows).toBeLessThanOrEqual(128);
    expect(compressed.bufferedBytes).toBeLessThan(4 * 2 ** 20);
  });
});

it.each([
  ["few values", "string", times(45_000, (i) => (i % 3 ? `é${i % 5}` : null)), ["RLE_DICTIONARY"]],
  ["distinct values", "int64", times(25_000, (i) => (i - 9) * 2 ** 33 + i), ["PLAIN"]],
  ["a page of nulls first", "double", times(25_000, (i) => (i < 21_000 ? null : 0.5)), ["PLAIN", "RLE_DICTIONARY"]],
  ["a late -0", "double", times(25_000, (i) => (i === 24_000 ? -0 : 0)), ["RLE_DICTIONARY", "PLAIN"]],
  [
    "a dictionary that fills up",
    "string",
    times(22_000, (i) => (i < 20_500 ? "a" : `${i}`.repeat(200))),
    ["RLE_DICTIONARY", "PLAIN"],
  ],
  [
    "text of every length",
    "string",
    times(9000, (i) => `${i}${(i % 1500 ? "x" : "é\ufffd").repeat(i % 150)}`),
    ["PLAIN"],
  ],
  [
    "words that differ in one place",
    "string",
    times(9000, (i) => "a".repeat(i % 11) + (i % 7) + "a".repeat(i % 5)),
    ["RLE_DICTIONARY"],
  ],
  ["many repeated values", "double", times(30_000, (i) => (i % 3001) / 8 - 9), ["RLE_DICTIONARY"]],
  [
    "integers beside each power of two",
    "int64",
    times(318, (i) => (i % 2 ? 1 : -1) * (2 ** Math.floor(i / 6) + (i % 3)) || 0),
    ["PLAIN"],
  ],
  ["booleans", "boolean", times(20_011, (i) => (i % 7 ? i % 3 === 0 : null)), ["PLAIN"]],
  ["lists", { list: "int32" }, times(9000, (i) => times(i % 7, Number)), ["RLE_DICTIONARY"]],
])("a column of %s reads back across its pages, here and in hyparquet", async (_, type, values, encodings) => {
  const bytes = write(type, values);
  const dataPages = chunkOf(bytes).encoding_stats.filter(({ page_type }) => page_type === "DATA_PAGE");
  expect(dataPages.map(({ encoding }) => encoding)).toEqual(encodings);
  expect(await column(bytes)).toEqual(values);
  const theirs = await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
  expect(theirs.map(({ x }) => (typeof x === "bigint" ? Number(x) : x))).toEqual(values);
});

it.each([
  ["are left out if there is a NaN", "double", [1, Number.NaN, 2], undefined, undefined],
  ["cover both zeros", "float", [0], -0, 0],
  ["cover both zeros, given -0", "double", [-0, null], -0, 0],
  ["order strings by their UTF-8", "string", ["\uffff", "😀", "\ud800"], "\ufffd", "😀"],
  ["cut a long string, and round its upper bound up", "string", ["é".repeat(99)], "é".repeat(32), `${"é".repeat(31)}ê`],
  ["are left out if they cannot be rounded up", "binary", [Buffer.alloc(99, 255)], undefined, undefined],
  ["compare numbers with bigints", "int64", [5, -(2n ** 62n), 7n], -(2n ** 62n), 7n],
  ["are signed for wide decimals", { decimal: [30, 0] }, [2, -3], -3, 2],
])("a chunk's bounds %s", (_, type, values, min, max) => {
  const { min_value, max_value } = chunkOf(write(type, values)).statistics;
  expect([min_value, max_value]).toEqual([min, max]);
});

it.each([
  ["int32", fc.integer(), (a, b) => a - b],
  [
    "int64",
    fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-(2n ** 33n), 2n ** 33n)),
    (a, b) => Number(a - b),
  ],
  ["double", fc.double({ noNaN: true }).filter((x) => x !== 0), (a, b) => (a < b ? -1 : Number(a > b))],
  ["boolean", fc.boolean(), (a, b) => a - b],
  [
    "string",
    fc.string({ unit: fc.constantFrom("a", "b", "é", "😀") }),
    (a, b) => Buffer.from(a).compare(Buffer.from(b)),
  ],
])(
  "a chunk's bounds are its least and greatest %s, on whichever page and in whichever encoding",
  (type, value, compare) => {
    const property = fc.property(fc.array(value, { minLength: 2, maxLength: 12 }), fc.boolean(), (values, isLong) => {
      const sorted = values.toSorted(compare);
      const filler = isLong ? times(20_000, (i) => (i % 2 ? values[0] : null)) : [];
      const { statistics } = chunkOf(write(type, [values[1], ...filler, ...values]));
      expect(statistics).toMatchObject({
        min_value: sorted[0],
        max_value: sorted.at(-1),
        null_count: BigInt(filler.length / 2),
      });
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  },
);

it("bounds the values of a page that did not fit in the dictionary, and leaves them out of it", () => {
  const bytes = write(
    "double",
    times(20_003, (i) => [7, -9, -0][i - 20_000] ?? 1),
  );
  const chunk = chunkOf(bytes);
  expect(chunk.statistics).toMatchObject({ min_value: -9, max_value: 7 });
  expect(chunk.data_page_offset).toBe(
    chunkOf(
      write(
        "double",
        times(99, () => 1),
      ),
    ).data_page_offset,
  );
});

it("holds a wide table's repeated values in far less than their plain size", () => {
  const row = Object.fromEntries(times(1024, (i) => [`c${i}`, "x".repeat(124)]));
  const schema = Object.fromEntries(Object.keys(row).map((name) => [name, "string" as const]));
  const writer = new ParquetFileWriter(schema, { codec: "SNAPPY" });
  for (let i = 0; i < 1100; i++) writer.add(row);
  expect(writer.isFull).toBe(false);
});

it("rounds a decimal from the number as it is spelt, and takes text only if it fits", async () => {
  const values = [1.005, 2.675, -1.005, 0.005, 0.0049, 1e-7, -1e-7, 1e21, "1.5e-1", "+.5", "7.000", 12n];
  const expected = "1.01 2.68 -1.01 0.01 0.00 0.00 0.00 1000000000000000000000.00 0.15 0.50 7.00 12.00";
  expect((await column(write({ decimal: [38, 2] }, values), { decimals: "string" })).join(" ")).toBe(expected);
  for (const value of [99.995, "1.005", "1e-9", "", ".", Number.NaN, 1e300]) {
    expect(() => write({ decimal: [4, 2] }, [value])).toThrow("is not of its type");
  }
});

it("refuses a number that a float would turn into an infinity", () => {
  expect(() => write("float", [1e39])).toThrow("is not of its type");
});

it("gives each page a checksum, so that a changed byte is noticed", async () => {
  const bytes = write("string", ["needle"]);
  bytes[bytes.indexOf("needle")]++;
  await expect(column(bytes)).rejects.toThrow("a page fails its checksum");
});
