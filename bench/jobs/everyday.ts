// The second set, and the rows for files and caches, on Firesteel: everyday.ts DIR SCALE RUNS NAME...  Prints one JSON line a run.
// These are written as users write them. Tune the engine for them, and never them for the engine.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type RDD, SparkContext } from "firesteel";
import type { DataFrameReader } from "firesteel/sql";

interface Sale {
  id: number;
  day: number;
  customer: string;
  product: string;
  region: string;
  quantity: number;
  price: number;
  returned: boolean;
}

interface Order {
  id: number;
  customer: { name: string; address: { city: string; country: string } };
  items: { sku: string; quantity: number; cents: number; gift?: boolean }[];
  coupon?: { code: string; percent: number };
  tags?: string[];
}

class Point {
  constructor(
    readonly id: number,
    readonly coordinates: number[],
  ) {}

  distanceTo(center: number[]): number {
    let sum = 0;
    for (let i = 0; i < center.length; i++) sum += (this.coordinates[i] - center[i]) ** 2;
    return sum;
  }
}

/** A job that saves files gives a function that reads them back, which is not timed. */
type Answer = number | (() => Promise<number>);

const PARTS = Number(process.env.BENCH_PARTITIONS ?? 8);
const MODULUS = 1_000_003;
const [dir, scale, runs, ...names] = process.argv.slice(2);
const sc = new SparkContext({ appName: "everyday" });
const lines = (name: string): RDD<string> => sc.textFile(join(dir, name), PARTS);
const fields = (name: string): RDD<string[]> => lines(name).map((line) => line.split(","));
const scaled = (count: number): number => Math.ceil(count * Number(scale));
const add = (a: number, b: number): number => a + b;
const addVectors = (a: number[], b: number[]): number[] => a.map((value, i) => value + b[i]);
const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter((word) => word.length > 0);

function checksum(sales: RDD<Sale>): Promise<number> {
  return sales
    .map((sale) => {
      const letters = sale.customer.length + sale.product.length + sale.region.length;
      return sale.id + sale.day + letters + sale.quantity * Math.round(sale.price * 100) + (sale.returned ? 1 : 0);
    })
    .sum();
}

/** Loaded only by the jobs that use it, so that the others do not start DuckDB. */
async function frameReader(): Promise<DataFrameReader> {
  const { SparkSession } = await import("firesteel/sql");
  return SparkSession.builder.getOrCreate().read;
}

function madeUpSales(count: number): RDD<Sale> {
  return sc.range(0, scaled(count), 1, PARTS).map((id) => ({
    id,
    day: id % 365,
    customer: `customer-${(id * 7919) % 200_000}`,
    product: `product-${(id * 31) % 5000}`,
    region: `region-${id % 12}`,
    quantity: 1 + (id % 9),
    price: ((id * 37) % 50_000) / 100,
    returned: id % 20 === 0,
  }));
}

async function descend(cache: boolean): Promise<number> {
  const samples = fields("samples.csv").map(([label, ...x]) => ({ label: Number(label), x: x.map(Number) }));
  if (cache) samples.cache();
  const count = await samples.count();
  let weights: number[] = new Array(10).fill(0);
  for (let round = 0; round < 20; round++) {
    const gradient = await samples
      .map(({ label, x }) => {
        const dot = x.reduce((sum, value, i) => sum + value * weights[i], 0);
        const step = (1 / (1 + Math.exp(-label * dot)) - 1) * label;
        return x.map((value) => value * step);
      })
      .reduce(addVectors);
    weights = weights.map((weight, i) => weight - gradient[i] / count);
  }
  await samples.unpersist(true);
  return weights.reduce(add);
}

const jobs: Record<string, (out: string) => Promise<Answer>> = {
  async kmeans() {
    const points = fields("places.csv")
      .map(([id, ...coordinates]) => new Point(Number(id), coordinates.map(Number)))
      .cache();
    let centers = (await points.take(8)).map((point) => point.coordinates);
    for (let round = 0; round < 15; round++) {
      const totals = await points
        .map((point) => {
          let [nearest, least] = [0, Infinity];
          for (let i = 0; i < centers.length; i++) {
            const distance = point.distanceTo(centers[i]);
            if (distance < least) [nearest, least] = [i, distance];
          }
          return [nearest, { sum: point.coordinates, count: 1 }];
        })
        .reduceByKey((a, b) => ({ sum: addVectors(a.sum, b.sum), count: a.count + b.count }), PARTS)
        .collectAsMap();
      centers = centers.map((center, i) => {
        const total = totals.get(i);
        return total ? total.sum.map((value) => value / total.count) : center;
      });
    }
    await points.unpersist(true);
    return centers.flat().reduce((sum, value) => sum + value * value, 0);
  },

  "nested-json": () =>
    sc
      .jsonFile<Order>(join(dir, "baskets.jsonl"), PARTS)
      .filter((order) => !order.tags?.includes("test"))
      .flatMap((order) =>
        order.items
          .filter((item) => !item.gift)
          .map((item): [string, number] => [
            order.customer.address.country,
            item.quantity * item.cents * (100 - (order.coupon?.percent ?? 0)),
          ]),
      )
      .reduceByKey(add, PARTS)
      .values()
      .max(),

  group: () =>
    fields("visits.csv")
      .map(([user, time, page, millis]) => [user, { time: Number(time), page, millis: Number(millis) }])
      .groupByKey(PARTS)
      .map(([, visits]) => {
        const times = visits.map((visit) => visit.time).sort((a, b) => a - b);
        const sessions = times.filter((time, i) => i === 0 || time - times[i - 1] > 1800).length;
        return sessions + new Set(visits.map((visit) => visit.page)).size;
      })
      .sum(),

  async "sort-tuple"() {
    // A hash of the order, which does not depend on where the partitions end.
    const hashes = await fields("visits.csv")
      .map(([user, time, page, millis]) => ({ user, time: Number(time), page, millis: Number(millis) }))
      .sortBy((visit) => [visit.page, visit.time], true, PARTS)
      .mapPartitions((visits) => {
        let [hash, power] = [0, 1];
        for (const visit of visits) {
          hash = (hash * 31 + visit.time) % MODULUS;
          power = (power * 31) % MODULUS;
        }
        return [{ hash, power }];
      })
      .collect();
    return hashes.reduce((total, { hash, power }) => (total * power + hash) % MODULUS, 0);
  },

  vocabulary: () =>
    lines("documents.tsv")
      .flatMap(wordsOf)
      .map((word) => [word, 1])
      .reduceByKey(add, PARTS)
      .map(([word, count]) => word.length * count * count)
      .sum(),

  "wide-shuffle": () =>
    sc
      .range(0, scaled(1e6), 1, 500)
      .map((i) => [(i * 7919) % 100_003, i % 100])
      .reduceByKey(add, 500)
      .map(([key, sum]) => (key % 7) * sum)
      .sum(),

  async components() {
    const neighbours = fields("edges.csv")
      .flatMap(([a, b]): [number, number][] => [
        [Number(a), Number(b)],
        [Number(b), Number(a)],
      ])
      .groupByKey(PARTS)
      .cache();
    let labels: RDD<[number, number]> = neighbours
      .map(([vertex]) => [vertex, vertex])
      .partitionBy(PARTS)
      .cache();
    // Labels only fall, so they have settled when their sum has.
    let total = await labels.values().sum();
    for (let before = Infinity; total < before; ) {
      const next = neighbours
        .join(labels)
        .flatMap(([vertex, [others, label]]) => [vertex, ...others].map((other): [number, number] => [other, label]))
        .reduceByKey((a, b) => Math.min(a, b), PARTS)
        .cache();
      [before, total] = [total, await next.values().sum()];
      await labels.unpersist(true);
      labels = next;
    }
    await labels.unpersist(true);
    await neighbours.unpersist(true);
    return total;
  },

  "inverted-index": () =>
    lines("documents.tsv")
      .flatMap((line) => {
        const [id, text] = line.split("\t");
        return [...new Set(wordsOf(text))].map((word): [string, number] => [word, Number(id)]);
      })
      .groupByKey(PARTS)
      .mapValues((ids) => ids.toSorted((a, b) => a - b))
      .map(([, ids]) => ids.length + ids[Math.floor(ids.length / 2)])
      .sum(),

  "top-n"() {
    type Rating = { user: string; score: number };
    const best = (ratings: Rating[]): Rating[] => ratings.sort((a, b) => b.score - a.score).slice(0, 3);
    return fields("ratings.csv")
      .map(([user, item, score]) => [item, { user, score: Number(score) }])
      .aggregateByKey(
        [] as Rating[],
        (top, rating) => best([...top, rating]),
        (a, b) => best([...a, ...b]),
        PARTS,
      )
      .flatMap(([, top]) => top.map((rating, rank) => rating.score * (rank + 1)))
      .sum();
  },

  async lookup() {
    const items = await fields("items.csv")
      .map(([id, category, weight]) => [id, { category, weight: Number(weight) }])
      .collect();
    const catalogue = sc.broadcast(new Map(items));
    const highest = await fields("ratings.csv")
      .flatMap(([, id, score]): [string, number][] => {
        const item = catalogue.value.get(id);
        return item ? [[item.category, item.weight * Number(score)]] : [];
      })
      .reduceByKey(add, PARTS)
      .values()
      .max();
    await catalogue.destroy();
    return highest;
  },

  async "parquet-etl"(out) {
    await sc
      .parquetFile<Sale>(join(dir, "sales.parquet"), PARTS)
      .filter((sale) => !sale.returned)
      .map((sale) => ({ ...sale, customer: sale.customer.toUpperCase(), total: sale.quantity * sale.price }))
      .saveAsParquetFile(out, { partitionBy: ["region"] });
    return () => checksum(sc.parquetFile<Sale>(out));
  },

  "parquet-read": () => checksum(sc.parquetFile<Sale>(join(dir, "history.parquet"), PARTS)),

  "parquet-frame": async () => checksum((await frameReader()).parquet<Sale>(join(dir, "history.parquet")).rdd),

  async "parquet-write"(out) {
    await madeUpSales(4e6).saveAsParquetFile(out);
    return () => checksum(sc.parquetFile<Sale>(out));
  },

  "csv-read": () => checksum(sc.csvFile<Sale>(join(dir, "sales.csv"), PARTS)),

  "csv-frame": async () =>
    checksum((await frameReader()).csv<Sale>(join(dir, "sales.csv"), { header: true, inferSchema: true }).rdd),

  async "csv-write"(out) {
    await madeUpSales(3e6).saveAsCsvFile(out);
    return () => checksum(sc.csvFile<Sale>(out));
  },

  cached: () => descend(true),
  uncached: () => descend(false),
};

for (const name of names) {
  for (let run = 0; run < Number(runs); run++) {
    const scratch = mkdtempSync(join(tmpdir(), "everyday"));
    try {
      const start = performance.now();
      const result = await jobs[name](join(scratch, "out"));
      const seconds = (performance.now() - start) / 1000;
      console.log(JSON.stringify({ name, seconds, answer: typeof result === "number" ? result : await result() }));
    } finally {
      rmSync(scratch, { recursive: true });
    }
  }
}
// A program that imports this one looks at the executor before it ends.
if (process.argv[1] === import.meta.filename) await sc.stop();
