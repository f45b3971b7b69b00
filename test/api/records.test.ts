import { deepStrictEqual } from "node:assert";
import { join } from "node:path";
import { type RDD, StorageLevel, ValueMap } from "firesteel";
import { describe, expect, it } from "vitest";
import { failureOf, recordEvents, suiteContext } from "../context.js";
import { scratchDirectory } from "../scratch-directory.js";

const sc = suiteContext({ "firesteel.memory.execution": "256k" }, "local[1]");
const COUNT = 5000;
const add = (a: number, b: number): number => a + b;

/** Each gives its records back, in some order. */
const ROUTES: Record<string, (rdd: RDD<unknown>) => RDD<unknown> | Promise<RDD<unknown>>> = {
  "a result": (rdd) => rdd,
  "a shuffle": (rdd) => rdd.repartition(2),
  "a sort that spills": (rdd) => rdd.sortBy(() => 0, true, 1),
  "a group that spills": (rdd) =>
    rdd
      .zipWithUniqueId()
      .map(([record, id]) => [id % 500, record])
      .groupByKey(1)
      .flatMap(([, group]) => group),
  "a cache of objects": (rdd) => rdd.cache(),
  "a cache of bytes": (rdd) => rdd.persist(StorageLevel.MEMORY_ONLY_SER),
  "a cache on disk": (rdd) => rdd.persist(StorageLevel.DISK_ONLY),
  "a checkpoint": async (rdd) => {
    sc.setCheckpointDir(scratchDirectory());
    await rdd.checkpoint().count();
    return rdd;
  },
  parallelize: async (rdd) => sc.parallelize(await rdd.collect(), 1),
};

class Point {
  constructor(public x: number) {}
}

const SHAPES: ((i: number) => object)[] = [
  (i) => [i, i],
  (i) => ({ id: i, x: [i, 0.5] }),
  (i) => new Point(i),
  (i) => new Date(i),
  (i) => Buffer.of(i % 256),
];
const ODDITIES: ((object: object) => object)[] = [
  (object) => Object.assign(object, { odd: true }),
  (object) => Object.assign(object, { [Symbol.for("odd")]: true }),
  (object) => Object.defineProperty(object, "odd", { value: true }),
];
const oddityOf = (object: object): unknown =>
  Object.getOwnPropertyDescriptor(object, "odd") ?? Object.getOwnPropertyDescriptor(object, Symbol.for("odd"));

describe.for(Object.keys(ROUTES))("through %s", (route) => {
  it("a property that one record in a thousand has is kept", async () => {
    // A partition for each shape, so that columns and packing apply. Each oddity has a batch to itself.
    const make = (i: number): object => {
      const record = SHAPES[Math.floor(i / 3072)](i);
      return i % 1024 === 501 ? ODDITIES[Math.floor(i / 1024) % 3](record) : record;
    };
    const count = 3072 * SHAPES.length;
    const moved = await ROUTES[route](sc.range(0, count, 1, SHAPES.length).map(make));
    const oddOnes = (records: unknown[]): string[] =>
      (records as object[])
        .filter(oddityOf)
        .map((each) => JSON.stringify([each, oddityOf(each)]))
        .sort();
    await moved.count();
    expect(oddOnes(await moved.collect())).toEqual(oddOnes(Array.from({ length: count }, (_, i) => make(i))));
  });

  it("records that share a table do not get one each", async () => {
    const table = Array.from({ length: 1000 }, (_, i) => ({ i }));
    const events = recordEvents(sc);
    const moved = await ROUTES[route](sc.range(0, COUNT, 1, 1).map((id) => ({ id, table })));
    await moved.count();
    const rows = (await moved.collect()) as { table: unknown }[];
    const tables = new Set(rows.map((row) => row.table));
    expect(rows).toHaveLength(COUNT);
    // Each spill file may add a copy, and so little memory takes dozens of files.
    expect(tables.size).toBeLessThanOrEqual(route.includes("spills") ? 100 : 2);
    for (const each of tables) deepStrictEqual(each, table);
    if (route.includes("spills")) expect(events.total("spilledRecords")).toBeGreaterThan(0);
  });
});

it("a pair with a property of its own is kept by the operations that only move pairs", async () => {
  const pairs = sc
    .range(0, 1000, 1, 2)
    .map((i): [number, number] => (i === 500 ? Object.assign([i, i], { flag: true }) : [i, i]));
  for (const moved of [pairs.partitionBy(2), pairs.sortByKey(), pairs.subtractByKey(sc.parallelize([[1, 1]]))]) {
    deepStrictEqual(await moved.filter((pair) => "flag" in pair).collect(), [
      Object.assign([500, 500], { flag: true }),
    ]);
  }
});

it("keys that differ only in a named, hidden or symbol property are not merged", async () => {
  const keyOf = (i: number): object => {
    const key = SHAPES[i % SHAPES.length](1);
    return i >= 2000 && i < 2000 + 3 * SHAPES.length ? ODDITIES[i % 3](key) : key;
  };
  const keys = sc.range(0, 3000, 1, 2).map(keyOf);
  const distinct = 4 * SHAPES.length;
  expect(await keys.distinct().count()).toBe(distinct);
  expect(
    await keys
      .map((key) => [key, 1])
      .reduceByKey(add)
      .count(),
  ).toBe(distinct);
  expect((await keys.countByValue()).size).toBe(distinct);
});

it("keys that share a table do not get one each, and follow it when it changes", async () => {
  const table = new Map(Array.from({ length: 50 }, (_, i) => [i, i]));
  const keys = sc.range(0, 300, 1, 1).map((id) => ({ id, table }));
  const distinct = await keys.distinct(1).collect();
  expect(distinct).toHaveLength(300);
  // Each table of keys has a copy, and so little memory takes several tables.
  expect(new Set(distinct.map((key) => key.table)).size).toBeLessThanOrEqual(30);

  const counts = new ValueMap([[[1, table], "before"]]);
  table.set(0, -1);
  counts.set([2, table], "after");
  expect(counts.get([2, new Map(table)])).toBe("after");
});

it("an object file keeps named and hidden properties, and refuses a symbol's", async () => {
  const directory = scratchDirectory();
  const records = SHAPES.flatMap((shape) => [ODDITIES[0](shape(1)), ODDITIES[2](shape(1))]);
  await sc.parallelize(records, 1).saveAsObjectFile(join(directory, "kept"));
  const read = await sc.objectFile<object>(join(directory, "kept"), 1, { classes: [Point] }).collect();
  deepStrictEqual(read, records);
  expect(read.map((record) => Reflect.get(record, "odd"))).toEqual(records.map(() => true));
  const refused = sc.parallelize([ODDITIES[1]([1])], 1).saveAsObjectFile(join(directory, "refused"));
  expect((await failureOf(refused)).message).toContain("Symbol(odd)");
});

describe("records that a function makes with a literal", () => {
  const ids = () => sc.range(0, 20_000, 1, 1);

  it("keep what a later step adds to them, and what they share", async () => {
    const made = ids().map((i) => [i, { i }]);
    const marked = made.filter(([i, value]) => i !== 19_000 || Object.assign(value, { self: value }));
    const kept = marked.partitionBy(2).filter(([, value]) => value.self === value);
    expect(await kept.keys().collect()).toEqual([19_000]);
  });

  it("keep what a sort's key function changes inside them, and what they share with their keys", async () => {
    const made = ids().map((i) => ({ i, inner: { i }, list: [i] }));
    const sorted = made.sortBy((row) => (row.i === 19_000 ? -Object.assign(row.inner, { list: row.list }).i : row.i));
    const [first, second] = await sorted.take(2);
    expect([first.i, first.inner.list === first.list, second]).toEqual([
      19_000,
      true,
      { i: 0, inner: { i: 0 }, list: [0] },
    ]);
    const keyed = made.keyBy((row) => row.list).partitionBy(2);
    expect(await keyed.filter(([key, row]) => key === row.list).count()).toBe(20_000);
  });

  it("are not taken for the result of a promise among them", async () => {
    const then = (resolve) => resolve([0, { late: true }]);
    // biome-ignore lint/suspicious/noThenProperty: a literal that is a thenable is what is tested.
    const made = ids().map((i) => ({ i, then: i === 19_000 ? then : undefined }));
    const late = made.repartition(2).filter((record) => record.i === undefined);
    expect(await late.collect()).toEqual([[0, { late: true }]]);
  });

  it("are combined without a change to a cached value or to an earlier combiner", async () => {
    const cached = ids()
      .map((i) => [i % 2000, { n: 1 }])
      .cache();
    for (let round = 0; round < 2; round++)
      expect(
        await cached
          .reduceByKey((a, b) => ({ n: a.n + b.n }), 2)
          .map(([, { n }]) => n)
          .sum(),
      ).toBe(20_000);
    const chains = cached.reduceByKey((a, b) => ({ n: a.n + b.n, previous: a }), 2);
    expect(
      await chains
        .map(([, { previous }]) => previous.previous.n)
        .distinct()
        .collect(),
    ).toEqual([8]);
  });
});
