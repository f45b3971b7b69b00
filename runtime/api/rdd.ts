import { checkBoolean, checkFunction, checkInteger, checkPartitions, invalidArgument } from "../base/arguments.js";
import { FiresteelError } from "../base/error.js";
import type { ShowOptions } from "../base/text-table.js";
import { refusePromise } from "../base/thenable.js";
import { TRAVEL, type Travel } from "../closure/travel.js";
import { cloneValue } from "../codec/values/value.js";
import type { Action } from "../driver/action/action.js";
import * as gather from "../driver/action/gather.js";
import { lookup } from "../driver/action/lookup.js";
import { save, saveCustom } from "../driver/action/save.js";
import { debugString } from "../driver/lineage/debug-string.js";
import type { RddState } from "../driver/lineage/lineage.js";
import { markCheckpoint } from "../driver/lineage/mark-checkpoint.js";
import type {
  SaveObjectFileOptions,
  SavePickleFileOptions,
  SaveSequenceFileOptions,
} from "../formats/binary/options.js";
import type { SaveCsvFileOptions, SaveOptions, SaveParquetFileOptions, SaveTableOptions } from "../formats/exports.js";
import type { ColumnsOf, SchemaOf } from "../formats/output/column-names.js";
import type { OutputFormat } from "../formats/output/output-format.js";
import type { OutputKind } from "../formats/output.js";
import type { OutputName } from "../formats/registry.js";
import type { Aggregation, KeyedOperator, Operation } from "../plan/operation.js";
import type { PartitioningRequest } from "../plan/partitioning.js";
import { StorageLevel } from "../plan/storage-level.js";
import type { CallOptions } from "../shared/call-options.js";
import type { Partitioner } from "../shared/partitioner.js";
import type { Records } from "../shared/records.js";
import { checkBuckets, evenEdges } from "../stats/histogram.js";
import { estimateDistinct, mergeSketches, newSketch, precisionFor } from "../stats/hyper-log-log.js";
import { quantileQuery } from "../stats/quantile-sketch.js";
import type { StatCounter } from "../stats/stat-counter.js";
import { type Key, type KeyOrOptions, ranked, treeAggregated } from "./aggregations.js";
import { checkCallOptions } from "./call-arguments.js";
import { commandWords } from "./command-line.js";
import type { Environment, Owner } from "./environment.js";
import { valueOrderFrom } from "./group-arguments.js";
import { loadSql } from "./load-sql.js";
import {
  byCount,
  comparatorFrom,
  type Partitions,
  partitionsAndOptions,
  rangePartitioning,
  requestFor,
} from "./partitioning-argument.js";
import {
  checkFraction,
  type Fractions,
  fractionEntries,
  samplingFrom,
  seedFrom,
  sharesOf,
} from "./sampling-arguments.js";
import { type ShowArguments, shown } from "./show.js";
import type {
  CancellablePromise,
  GroupOptions,
  Grown,
  IfListOfOne,
  MaybePromise,
  OrderOptions,
  Pair,
  Produced,
  Tupled,
  ValueOf,
  Zero,
} from "./type-inference.js";

declare const RECORD: unique symbol;

/** One partition of an RDD. */
export interface Partition {
  /** Its position in the RDD, from 0. */
  readonly index: number;
}

/** An RDD of `[key, value]` records. */
type Pairs<K, V> = RDD<Pair<K, V>>;

/** The driver's state of an RDD that the program passed in. */
export function stateOf(rdd: RDD<unknown>, environment: Environment): RddState {
  if (!(rdd instanceof RDD)) throw invalidArgument("An RDD", rdd, "an RDD; sc.parallelize makes one from an array");
  if (rdd.environment === environment) return rdd.state;
  throw new FiresteelError("INVALID_ARGUMENT", "An RDD of another SparkContext was passed in.", {
    nextStep: "Make both RDDs from the same context; SparkContext.getOrCreate() gives the running one.",
  });
}

type EachRdd<Types extends readonly unknown[]> = { readonly [I in keyof Types]: RDD<Types[I]> };
type EachRecords<Types extends readonly unknown[]> = { [I in keyof Types]: Records<Types[I]> };
type EachPairs<K, Values extends readonly unknown[]> = { [I in keyof Values]: Pairs<K, Values[I]> };
type EachGroup<Values extends readonly unknown[]> = { [I in keyof Values]: Values[I][] };

const NO_ARGUMENTS = (): readonly unknown[] => [];
const add = (a: number, b: number): number => a + b;

const QUANTILE_ERROR = 0.001;

type Numbers = RDD<number>;
type AnyGroupOptions = GroupOptions<never, unknown>;
type RankArguments = [
  key?: KeyOrOptions,
  partitions?: Partitions<never> | OrderOptions<never>,
  options?: OrderOptions<never>,
];

interface SaveRequest {
  readonly format: OutputName;
  readonly path: string;
  /** Plain data. */
  readonly options: OutputKind["options"];
  readonly infersSchema?: boolean;
  /** What travels as a function does, such as converters. */
  readonly captured?: unknown;
}

/**
 * A resilient distributed dataset: a collection in partitions that knows how to compute each of them again.
 * Transformations are lazy and give a new RDD. Actions run a job and give a promise.
 *
 * @example
 * const lengths = sc.textFile("book.txt").map((line) => line.length);
 * console.log(await lengths.mean());
 */
export class RDD<out T> {
  /** Exists only as a type: it is what `this: RDD<number>` checks. */
  declare readonly [RECORD]: T;
  /** @internal */
  readonly environment: Environment;
  /** @internal */
  state: RddState;

  /** @internal */
  constructor(environment: Environment, state: RddState) {
    this.environment = environment;
    this.state = state;
  }

  /** Unique in its context. */
  get id(): number {
    return this.state.id;
  }

  /** What `setName` has set. */
  get name(): string | undefined {
    return this.state.name;
  }

  /** The `SparkContext` that the RDD belongs to. */
  get context(): Owner["context"] {
    return this.environment.owner.context;
  }

  /** The same as `context`. */
  get sparkContext(): Owner["context"] {
    return this.context;
  }

  /**
   * The rule that says which partition holds each key, if one is known. It is a promise for the reason that
   * `getNumPartitions()` is: the number of partitions may follow from files that are yet to be listed.
   *
   * @example
   * const placed = updates.partitionBy((await users.partitioner) ?? new HashPartitioner(8));
   */
  get partitioner(): Promise<Partitioner | undefined> {
    return this.environment.layoutOf(this.state).then(this.environment.owner.partitionerOf);
  }

  /**
   * Names the RDD in `toDebugString`.
   *
   * @example
   * const visits = sc.textFile("logs").setName("visits");
   */
  setName(name: string): this {
    this.state.name = String(name);
    return this;
  }

  /**
   * Keeps each partition, once it has been computed, for later actions. Functions must not change cached records.
   *
   * @example
   * const points = lines.map(parsePoint).persist(StorageLevel.MEMORY_AND_DISK);
   */
  persist(level: StorageLevel = StorageLevel.MEMORY_ONLY): this {
    if (!Object.values(StorageLevel).includes(level))
      throw invalidArgument("The storage level", level, "one such as StorageLevel.DISK_ONLY");
    const current = this.getStorageLevel();
    if (level === current) return this;
    if (current !== StorageLevel.NONE) {
      throw new FiresteelError(
        "INVALID_ARGUMENT",
        `This RDD is persisted as ${current.name}, so it cannot be persisted as ${level.name}.`,
        {
          nextStep: "Call unpersist() first.",
        },
      );
    }
    this.state.persistence = this.environment.driver.cleaner.persist(this.state, level);
    return this;
  }

  /**
   * `persist(StorageLevel.MEMORY_ONLY)`.
   *
   * @example
   * const links = edges.groupByKey().cache();
   */
  cache(): this {
    return this.persist(StorageLevel.MEMORY_ONLY);
  }

  /**
   * Drops the kept partitions. With `blocking`, the promise waits until the executors have let go of them.
   *
   * @example
   * await links.unpersist(true);
   */
  async unpersist(blocking: boolean = false): Promise<this> {
    const { persistence } = this.state;
    this.state.persistence = undefined;
    const released = persistence && this.environment.driver.cleaner.unpersist(persistence);
    if (blocking) await released;
    return this;
  }

  /**
   * The level at which the RDD is persisted, or `StorageLevel.NONE`.
   *
   * @example
   * rdd.cache().getStorageLevel() === StorageLevel.MEMORY_ONLY;
   */
  getStorageLevel(): StorageLevel {
    return this.state.persistence?.level ?? StorageLevel.NONE;
  }

  /**
   * Saves the RDD under the context's checkpoint directory when an action first needs it, and forgets its lineage.
   *
   * @example
   * sc.setCheckpointDir("s3://bucket/checkpoints");
   * if (round % 10 === 0) await ranks.checkpoint().count();
   */
  checkpoint(): this {
    const { driver, checkpointDirectory: base } = this.environment;
    if (base === undefined) {
      throw new FiresteelError("INVALID_ARGUMENT", "checkpoint() needs a directory to write to.", {
        nextStep: "Call sc.setCheckpointDir first, or use localCheckpoint().",
      });
    }
    this.state = markCheckpoint(this.state, driver.files.of(base).child(base, `rdd-${this.id}`), driver.cleaner);
    return this;
  }

  /**
   * Forgets the lineage once an action has put the partitions in the cache, memory and disk. It is quicker than
   * `checkpoint`, but a partition that is lost with its executor then fails the job.
   *
   * @example
   * await ranks.localCheckpoint().count();
   */
  localCheckpoint(): this {
    this.state = markCheckpoint(this.state, undefined, this.environment.driver.cleaner);
    return this;
  }

  /**
   * Whether its checkpoint has been made.
   *
   * @example
   * ranks.checkpoint().isCheckpointed(); // false until an action has run
   */
  isCheckpointed(): boolean {
    return this.state.checkpoint?.done === true;
  }

  /**
   * Whether `localCheckpoint` has marked it. As in Spark, no action need have run.
   *
   * @example
   * ranks.localCheckpoint().isLocallyCheckpointed(); // true
   */
  isLocallyCheckpointed(): boolean {
    const { checkpoint } = this.state;
    return checkpoint !== undefined && checkpoint.directory === undefined;
  }

  /**
   * The directory that `checkpoint` has written.
   *
   * @example
   * ranks.getCheckpointFile(); // "s3://bucket/checkpoints/app-…/rdd-12"
   */
  getCheckpointFile(): string | undefined {
    return this.isCheckpointed() ? this.state.checkpoint?.directory : undefined;
  }

  /**
   * It lists the input files if need be, and runs no job.
   *
   * @example
   * await sc.range(0, 100, 1, 4).getNumPartitions(); // 4
   */
  async getNumPartitions(): Promise<number> {
    return (await this.environment.layoutOf(this.state)).partitions;
  }

  /**
   * An object for each partition, in order.
   *
   * @example
   * await sc.range(0, 100, 1, 2).partitions(); // [{ index: 0 }, { index: 1 }]
   */
  async partitions(): Promise<Partition[]> {
    return Array.from({ length: await this.getNumPartitions() }, (_, index) => ({ index }));
  }

  /**
   * The lineage, indented at each shuffle.
   *
   * @example
   * console.log(await counts.toDebugString());
   */
  async toDebugString(): Promise<string> {
    await this.environment.layoutOf(this.state);
    return debugString(this.state);
  }

  toString(): string {
    return `${this.name ?? "RDD"}[${this.id}] from ${this.state.label}`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  [TRAVEL](): Travel {
    const nextStep = "Only the driver can use an RDD. Join the two RDDs, or collect the small one and broadcast it.";
    return { refuse: { code: "DRIVER_ONLY", what: "an RDD", nextStep } };
  }

  // Transformations of one RDD

  /**
   * Replaces each record. An async function is awaited for one record at a time; `mapConcurrent` overlaps the calls.
   *
   * @example
   * words.map((word) => [word, 1]); // RDD<[string, number]>
   */
  map<U extends Tupled, Wanted>(fn: ((record: T) => MaybePromise<U>) & IfListOfOne<U>): RDD<Grown<U, Wanted>>;
  map<U extends Tupled>(fn: (record: T) => MaybePromise<U>): RDD<U>;
  map<U>(fn: (record: T) => MaybePromise<U>): RDD<U>;
  map<U>(fn: (record: T) => MaybePromise<U>): RDD<U> {
    return this.calling("map", fn);
  }

  /**
   * Keeps the records for which the function gives, or resolves to, something truthy.
   *
   * @example
   * lines.filter((line) => line !== "");
   */
  filter<S extends T>(keep: (record: T) => record is S): RDD<S>;
  filter(keep: (record: T) => unknown): RDD<T>;
  filter(keep: (record: T) => unknown): RDD<T> {
    return this.calling("filter", keep);
  }

  /**
   * Replaces each record with any number of records. A generator is read lazily.
   *
   * @example
   * lines.flatMap((line) => line.split(" "));
   */
  flatMap<U extends Tupled>(fn: (record: T) => Produced<U>): RDD<U>;
  flatMap<U>(fn: (record: T) => Produced<U>): RDD<U>;
  flatMap<U>(fn: (record: T) => Produced<U>): RDD<U> {
    return this.calling("flatMap", fn);
  }

  /**
   * Like an async `map`, with up to `concurrency` calls in flight in each task. The order is kept. The options add a
   * rate limit for the whole job, and retries with backoff.
   *
   * @example
   * urls.mapConcurrent(async (url) => (await fetch(url)).status, 16, { rateLimiter: sc.rateLimiter(50), retries: 3 });
   */
  mapConcurrent<U extends Tupled, Wanted>(
    fn: ((record: T) => MaybePromise<U>) & IfListOfOne<U>,
    concurrency: number,
    options?: CallOptions,
  ): RDD<Grown<U, Wanted>>;
  mapConcurrent<U extends Tupled>(
    fn: (record: T) => MaybePromise<U>,
    concurrency: number,
    options?: CallOptions,
  ): RDD<U>;
  mapConcurrent<U>(fn: (record: T) => MaybePromise<U>, concurrency: number, options?: CallOptions): RDD<U>;
  mapConcurrent<U>(fn: (record: T) => MaybePromise<U>, concurrency: number, options: CallOptions = {}): RDD<U> {
    checkInteger("The concurrency", concurrency, 1);
    return this.derive("mapConcurrent", { kind: "mapConcurrent", concurrency }, [
      this.environment.checked("mapConcurrent", "replace", fn),
      checkCallOptions(options),
    ]);
  }

  /**
   * Calls the function once for each partition, empty ones too. Set `preservesPartitioning` only if it changes no key.
   * After an async step the records are spooled first, unless the function reads them only with `for await`.
   *
   * @example
   * lines.mapPartitions(function* (records) {
   *   const seen = new Set<string>();
   *   for (const line of records) if (!seen.has(line) && seen.add(line)) yield line;
   * });
   */
  mapPartitions<U extends Tupled>(fn: (records: Records<T>) => Produced<U>, preservesPartitioning?: boolean): RDD<U>;
  mapPartitions<U>(fn: (records: Records<T>) => Produced<U>, preservesPartitioning?: boolean): RDD<U>;
  mapPartitions<U>(fn: (records: Records<T>) => Produced<U>, preservesPartitioning: boolean = false): RDD<U> {
    const operation = { kind: "mapPartitions", withIndex: false, preservesPartitioning } as const;
    return this.derive("mapPartitions", operation, [checkFunction("mapPartitions", fn)]);
  }

  /**
   * `mapPartitions`, with the partition's index first.
   *
   * @example
   * lines.mapPartitionsWithIndex((index, records) => {
   *   if (index === 0) records.next(); // the header
   *   return records;
   * });
   */
  mapPartitionsWithIndex<U extends Tupled>(
    fn: (index: number, records: Records<T>) => Produced<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    fn: (index: number, records: Records<T>) => Produced<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    fn: (index: number, records: Records<T>) => Produced<U>,
    preservesPartitioning: boolean = false,
  ): RDD<U> {
    const operation = { kind: "mapPartitions", withIndex: true, preservesPartitioning } as const;
    return this.derive("mapPartitionsWithIndex", operation, [checkFunction("mapPartitionsWithIndex", fn)]);
  }

  /**
   * Makes each partition one array, which has to fit in memory.
   *
   * @example
   * await sc.range(0, 4, 1, 2).glom().collect(); // [[0, 1], [2, 3]]
   */
  glom(): RDD<T[]> {
    return this.derive("glom", { kind: "glom" });
  }

  /**
   * Pairs each record with a key.
   *
   * @example
   * visits.keyBy((visit) => [visit.country, visit.day]);
   */
  keyBy<K extends Tupled>(key: (record: T) => MaybePromise<K>): RDD<[K, T]>;
  keyBy<K>(key: (record: T) => MaybePromise<K>): RDD<[K, T]>;
  keyBy<K>(key: (record: T) => MaybePromise<K>): RDD<[K, T]> {
    return this.calling("keyBy", key);
  }

  /**
   * About `fraction` of the records. With replacement, `fraction` is how often each is expected, and may pass 1.
   *
   * @example
   * visits.sample(false, 0.01, 42);
   */
  sample(withReplacement: boolean, fraction: number, seed?: number): RDD<T> {
    return this.derive("sample", {
      kind: "sample",
      ...samplingFrom(withReplacement, seed),
      fraction: checkFraction(fraction, withReplacement),
    });
  }

  /**
   * Deals the records out to RDDs in proportion to the weights. Each record is in exactly one.
   *
   * @example
   * const [training, held] = points.randomSplit([0.8, 0.2], 42);
   */
  randomSplit(weights: readonly number[], seed?: number): RDD<T>[] {
    const common = seedFrom(seed);
    return sharesOf(weights).map(([from, to]) =>
      this.derive("randomSplit", { kind: "randomSlice", from, to, seed: common }),
    );
  }

  /**
   * One of each set of equal records. Records are compared as keys are, by value.
   *
   * @example
   * sc.parallelize([[1, "a"], [1, "a"], [2, "b"]]).distinct(); // [1, "a"], [2, "b"]
   */
  distinct(numPartitions?: number): RDD<T> {
    return this.keyed("distinct", { kind: "distinct" }, byCount(numPartitions));
  }

  /**
   * Starts a command for each partition, sends it the records as lines, and gives the lines that it prints. A string
   * is sent as it is, and anything else as JSON. No shell is involved. A status other than 0 fails the task.
   *
   * @example
   * lines.pipe("grep -v '^#'");
   * lines.pipe(["sh", "-c", "sort | uniq -c"], { LC_ALL: "C" });
   */
  pipe(command: string | readonly string[], environment: Readonly<Record<string, string>> = {}): RDD<string> {
    return this.derive("pipe", { kind: "pipe", command: commandWords(command), environment: { ...environment } });
  }

  /**
   * Joins neighbouring partitions, with no shuffle, so that what comes before it also runs in fewer tasks. It gives
   * more partitions than there are only with `shuffle`.
   *
   * @example
   * await errors.coalesce(1).saveAsTextFile("errors");
   */
  coalesce(numPartitions: number, shuffle: boolean = false): RDD<T> {
    if (shuffle) return this.repartition(numPartitions);
    return this.derive("coalesce", { kind: "coalesce", partitions: checkPartitions(numPartitions) });
  }

  /**
   * Shuffles the records evenly into a number of partitions. To get fewer, `coalesce` is cheaper.
   *
   * @example
   * sc.textFile("huge.gz").repartition(64);
   */
  repartition(numPartitions: number): RDD<T> {
    return this.keyed(
      "repartition",
      { kind: "spread" },
      { kind: "roundRobin", partitions: checkPartitions(numPartitions) },
    );
  }

  /**
   * Gathers the records of each key in an array. To aggregate them, `keyBy` and `reduceByKey` are far cheaper.
   *
   * @example
   * words.groupBy((word) => word.length); // RDD<[number, string[]]>
   */
  groupBy<K extends Tupled>(key: (record: T) => MaybePromise<K>, partitions?: Partitions<NoInfer<K>>): RDD<[K, T[]]>;
  groupBy<K>(key: (record: T) => MaybePromise<K>, partitions?: Partitions<NoInfer<K>>): RDD<[K, T[]]>;
  groupBy<K>(key: (record: T) => MaybePromise<K>, partitions?: Partitions<K>): RDD<[K, T[]]> {
    return this.calling("keyBy", key, "groupBy").keyed("groupBy", { kind: "group" }, requestFor(partitions));
  }

  /**
   * Sorts by a key, stably. A sampling job runs `key` and the functions before it one more time, so cache an input that is costly.
   *
   * @example
   * counts.sortBy(([word, count]) => [-count, word]);
   * names.sortBy((name) => name, true, 4, { compare: (a, b) => a.localeCompare(b) });
   */
  sortBy<K extends Tupled>(
    key: (record: T) => MaybePromise<K>,
    ascending?: boolean,
    numPartitions?: number,
    options?: OrderOptions<NoInfer<K>>,
  ): RDD<T>;
  sortBy<K>(
    key: (record: T) => MaybePromise<K>,
    ascending?: boolean,
    numPartitions?: number,
    options?: OrderOptions<NoInfer<K>>,
  ): RDD<T>;
  sortBy<K>(
    key: (record: T) => MaybePromise<K>,
    ascending: boolean = true,
    numPartitions?: number,
    options?: OrderOptions<K>,
  ): RDD<T> {
    const keyed = this.calling("keyBy", key, "sortBy");
    const ranges = rangePartitioning("sortBy", keyed.state, ascending, numPartitions, options);
    return keyed
      .keyed("sortBy", { kind: "sort", ascending, dropsKeys: true }, ranges, [ranges.compare])
      .derive("sortBy", { kind: "values" });
  }

  /**
   * Numbers the records from 0, in order. A job counts the partitions first, which runs the functions before it one
   * more time; `zipWithUniqueId` needs no such pass.
   *
   * @example
   * await sc.parallelize(["a", "b"]).zipWithIndex().collect(); // [["a", 0], ["b", 1]]
   */
  zipWithIndex(): RDD<[T, number]> {
    return this.derive("zipWithIndex", { kind: "zipWithIndex" });
  }

  /**
   * Gives the records of partition `k` of `n` the ids `k`, `k + n`, `k + 2n` and so on.
   *
   * @example
   * await sc.parallelize(["a", "b", "c", "d"], 2).zipWithUniqueId().values().collect(); // [0, 2, 1, 3]
   */
  zipWithUniqueId(): RDD<[T, number]> {
    return this.derive("zipWithUniqueId", { kind: "zipWithUniqueId" });
  }

  // Transformations of two or more RDDs

  /**
   * The records of both, duplicates included. For many RDDs there is `sc.union`.
   *
   * @example
   * monday.union(tuesday);
   */
  union<U>(other: RDD<U>): RDD<T | U> {
    return this.derive("union", { kind: "union" }, [], [other]);
  }

  /**
   * The records that are in both, once each.
   *
   * @example
   * sc.parallelize([1, 1, 2]).intersection(sc.parallelize([1, 3])); // 1
   */
  intersection(other: RDD<T>, numPartitions?: number): RDD<T> {
    return this.keyed("intersection", { kind: "intersect" }, byCount(numPartitions), [], [other]);
  }

  /**
   * The records that `other` lacks, with their duplicates.
   *
   * @example
   * sc.parallelize([1, 1, 2]).subtract(sc.parallelize([2])); // 1, 1
   */
  subtract(other: RDD<T>, numPartitions?: number): RDD<T> {
    return this.keyed("subtract", { kind: "subtract" }, byCount(numPartitions), [], [other]);
  }

  /**
   * Every record of this RDD with every record of the other. The numbers of partitions multiply too.
   *
   * @example
   * sizes.cartesian(colours); // RDD<[Size, Colour]>
   */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return this.derive("cartesian", { kind: "cartesian" }, [], [other]);
  }

  /**
   * Pairs records by position. Both RDDs need as many partitions, and as many records in each.
   *
   * @example
   * points.zip(points.map(predict));
   */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return this.derive("zip", { kind: "zip" }, [], [other]);
  }

  /**
   * Calls the function with the same partition of each RDD. They need as many partitions, of any lengths.
   *
   * @example
   * a.zipPartitions(b, (left, right) => [[...left].length + [...right].length]);
   * a.zipPartitions([b, c], function* (...parts) { for (const part of parts) yield* part; });
   */
  zipPartitions<U, R extends Tupled>(
    other: RDD<U>,
    fn: (records: Records<T>, others: Records<U>) => Produced<R>,
    preservesPartitioning?: boolean,
  ): RDD<R>;
  zipPartitions<Others extends readonly unknown[], R extends Tupled>(
    others: readonly [...EachRdd<Others>],
    fn: (records: Records<T>, ...others: EachRecords<Others>) => Produced<R>,
    preservesPartitioning?: boolean,
  ): RDD<R>;
  zipPartitions<U, R>(
    other: RDD<U>,
    fn: (records: Records<T>, others: Records<U>) => Produced<R>,
    preservesPartitioning?: boolean,
  ): RDD<R>;
  zipPartitions(
    others: RDD<unknown> | readonly RDD<unknown>[],
    fn: unknown,
    preservesPartitioning: boolean = false,
  ): RDD<unknown> {
    return this.derive(
      "zipPartitions",
      { kind: "zipPartitions", preservesPartitioning },
      [checkFunction("zipPartitions", fn)],
      [others].flat(),
    );
  }

  /**
   * Every pairing of values that share a key. `other` is the side held in memory, so pass the smaller RDD. A side
   * that is partitioned as asked is not shuffled.
   *
   * @example
   * orders.join(customers); // RDD<[CustomerId, [Order, Customer]]>
   */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<NoInfer<K>, W>, partitions?: Partitions<NoInfer<K>>): RDD<[K, [V, W]]> {
    return this.keyed("join", { kind: "join", join: "inner" }, requestFor(partitions), [], [other]);
  }

  /**
   * `join`, and this RDD's unmatched pairs with `null`.
   *
   * @example
   * orders.leftOuterJoin(refunds).filter(([, [, refund]]) => refund === null);
   */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, [V, W | null]]> {
    return this.keyed("leftOuterJoin", { kind: "join", join: "left" }, requestFor(partitions), [], [other]);
  }

  /**
   * `join`, and the other RDD's unmatched pairs with `null`.
   *
   * @example
   * orders.rightOuterJoin(customers); // RDD<[CustomerId, [Order | null, Customer]]>
   */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, [V | null, W]]> {
    return this.keyed("rightOuterJoin", { kind: "join", join: "right" }, requestFor(partitions), [], [other]);
  }

  /**
   * `join`, and the unmatched pairs of both sides with `null`.
   *
   * @example
   * before.fullOuterJoin(after).filter(([, [old, now]]) => old !== now);
   */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, [V | null, W | null]]> {
    return this.keyed("fullOuterJoin", { kind: "join", join: "full" }, requestFor(partitions), [], [other]);
  }

  /**
   * The pairs whose key `other` lacks.
   *
   * @example
   * customers.subtractByKey(orders); // those who never ordered
   */
  subtractByKey<K, V>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, unknown>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, V]> {
    return this.keyed("subtractByKey", { kind: "join", join: "anti" }, requestFor(partitions), [], [other]);
  }

  /**
   * For each key of either RDD, the arrays of its values in both. One key's values have to fit in memory.
   *
   * @example
   * orders.cogroup(refunds); // RDD<[CustomerId, [Order[], Refund[]]]>
   */
  cogroup<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, [V[], W[]]]> {
    return this.keyed("cogroup", { kind: "cogroup" }, requestFor(partitions), [], [other]);
  }

  /**
   * `cogroup` with any number of RDDs.
   *
   * @example
   * orders.groupWith(refunds, reviews); // RDD<[CustomerId, [Order[], Refund[], Review[]]]>
   */
  groupWith<K, V, Others extends readonly unknown[]>(
    this: Pairs<K, V>,
    ...others: EachPairs<NoInfer<K>, Others>
  ): RDD<[K, [V[], ...EachGroup<Others>]]> {
    return this.keyed("groupWith", { kind: "cogroup" }, { kind: "default" }, [], others);
  }

  // Transformations that make one record of each key's values

  /**
   * Gathers each key's values in an array, which has to fit in memory. To aggregate them, `reduceByKey` is far
   * cheaper; to stream them, use `mapGroups`.
   *
   * @example
   * edges.groupByKey(); // RDD<[Page, Page[]]>
   */
  groupByKey<K, V>(this: Pairs<K, V>, partitions?: Partitions<NoInfer<K>>): RDD<[K, V[]]> {
    return this.keyed("groupByKey", { kind: "group" }, requestFor(partitions));
  }

  /**
   * Gives one record for each key, from a stream of its values that may be larger than memory. The values can be read
   * once, and only until the function is done. With `sortBy` they come sorted, stably, and still need not fit.
   *
   * @example
   * clicks.mapGroups((user, times) => {
   *   let last = 0;
   *   for (const time of times) last = Math.max(last, time);
   *   return [user, last];
   * });
   */
  mapGroups<K, V, U extends Tupled, S extends Tupled = V & Tupled>(
    this: Pairs<K, V>,
    fn: (key: K, values: Iterable<V>) => MaybePromise<U>,
    partitions?: Partitions<NoInfer<K>> | GroupOptions<NoInfer<V>, S>,
    options?: GroupOptions<NoInfer<V>, S>,
  ): RDD<U>;
  mapGroups<K, V, U, S = V>(
    this: Pairs<K, V>,
    fn: (key: K, values: Iterable<V>) => MaybePromise<U>,
    partitions?: Partitions<NoInfer<K>> | GroupOptions<NoInfer<V>, S>,
    options?: GroupOptions<NoInfer<V>, S>,
  ): RDD<U>;
  mapGroups(fn: unknown, partitions?: Partitions<never> | AnyGroupOptions, options?: AnyGroupOptions): RDD<unknown> {
    return this.streamingGroups("mapGroups", fn, ...partitionsAndOptions(partitions, options));
  }

  /**
   * `mapGroups` with any number of records for each key. With a generator, neither a key's values nor its results
   * have to fit in memory.
   *
   * @example
   * payments.flatMapGroups(function* (account, inOrder) {
   *   let balance = 0;
   *   for (const { day, amount } of inOrder) yield [account, day, (balance += amount)];
   * }, { sortBy: (payment) => payment.day });
   */
  flatMapGroups<K, V, U extends Tupled, S extends Tupled = V & Tupled>(
    this: Pairs<K, V>,
    fn: (key: K, values: Iterable<V>) => Produced<U>,
    partitions?: Partitions<NoInfer<K>> | GroupOptions<NoInfer<V>, S>,
    options?: GroupOptions<NoInfer<V>, S>,
  ): RDD<U>;
  flatMapGroups<K, V, U, S = V>(
    this: Pairs<K, V>,
    fn: (key: K, values: Iterable<V>) => Produced<U>,
    partitions?: Partitions<NoInfer<K>> | GroupOptions<NoInfer<V>, S>,
    options?: GroupOptions<NoInfer<V>, S>,
  ): RDD<U>;
  flatMapGroups(
    fn: unknown,
    partitions?: Partitions<never> | AnyGroupOptions,
    options?: AnyGroupOptions,
  ): RDD<unknown> {
    return this.streamingGroups("flatMapGroups", fn, ...partitionsAndOptions(partitions, options));
  }

  /**
   * Each key's `count` greatest values, greatest first; of equal ones, the earlier. It never holds more than twice
   * that many for a key, and picks in each partition first.
   *
   * @example
   * salesByShop.topByKey(3, (sale) => sale.amount); // RDD<[Shop, Sale[]]>
   */
  topByKey<K, V>(this: Pairs<K, V>, count: number, options?: OrderOptions<NoInfer<V>>): RDD<[K, V[]]>;
  topByKey<K, V, S = V>(
    this: Pairs<K, V>,
    count: number,
    key: ((value: V) => S) | undefined,
    partitions?: Partitions<NoInfer<K>> | OrderOptions<NoInfer<S>>,
    options?: OrderOptions<NoInfer<S>>,
  ): RDD<[K, V[]]>;
  topByKey(count: number, ...rest: RankArguments): RDD<unknown> {
    return this.rankedByKey("topByKey", count, false, rest);
  }

  /**
   * As `topByKey`, but the least values, least first.
   *
   * @example
   * flightsByRoute.takeOrderedByKey(5, (flight) => flight.price);
   */
  takeOrderedByKey<K, V>(this: Pairs<K, V>, count: number, options?: OrderOptions<NoInfer<V>>): RDD<[K, V[]]>;
  takeOrderedByKey<K, V, S = V>(
    this: Pairs<K, V>,
    count: number,
    key: ((value: V) => S) | undefined,
    partitions?: Partitions<NoInfer<K>> | OrderOptions<NoInfer<S>>,
    options?: OrderOptions<NoInfer<S>>,
  ): RDD<[K, V[]]>;
  takeOrderedByKey(count: number, ...rest: RankArguments): RDD<unknown> {
    return this.rankedByKey("takeOrderedByKey", count, true, rest);
  }

  /**
   * Merges each key's values with an associative function, in each partition first.
   *
   * @example
   * words.map((word) => [word, 1]).reduceByKey((a, b) => a + b);
   */
  reduceByKey<K, V>(
    this: Pairs<K, V>,
    fn: (a: V, b: V) => ValueOf<T>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, V]> {
    return this.aggregated("reduceByKey", { kind: "reduce" }, partitions, [fn]);
  }

  /**
   * `reduceByKey` from a neutral `zero`, of which each key gets a copy in each partition.
   *
   * @example
   * sales.foldByKey(0, (a, b) => a + b);
   */
  foldByKey<K, V>(
    this: Pairs<K, V>,
    zero: NoInfer<V>,
    fn: (a: V, b: V) => ValueOf<T>,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, V]> {
    return this.aggregated("foldByKey", { kind: "fold" }, partitions, [fn, fn], [zero]);
  }

  /**
   * Folds each key's values into a copy of `zero` with `seqOp`, and merges the partitions' results with `combOp`.
   * Both may change and return their first argument.
   *
   * @example
   * prices.aggregateByKey([0, 0], ([sum, n], price) => [sum + price, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]]);
   */
  aggregateByKey<K, V, U extends Zero>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    partitions?: Partitions<K>,
  ): RDD<[K, U]> {
    return this.aggregated("aggregateByKey", { kind: "fold" }, partitions, [seqOp, combOp], [zero]);
  }

  /**
   * The most general aggregation: a key's first value in a partition makes a combiner, the others are merged into
   * it, and the partitions' combiners are merged with each other.
   *
   * @example
   * tags.combineByKey((tag) => new Set([tag]), (set, tag) => set.add(tag), (a, b) => new Set([...a, ...b]));
   */
  combineByKey<K, V, C extends Tupled>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combiner: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, C]>;
  combineByKey<K, V, Item>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => [Item],
    mergeValue: (combiner: [Item], value: V) => Item[],
    mergeCombiners: (a: [Item], b: [Item]) => Item[],
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, Item[]]>;
  combineByKey<K, V, C>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combiner: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, C]>;
  combineByKey<K>(
    this: Pairs<K, unknown>,
    createCombiner: unknown,
    mergeValue: unknown,
    mergeCombiners: unknown,
    partitions?: Partitions<K>,
  ): RDD<unknown> {
    return this.aggregated("combineByKey", { kind: "combine" }, partitions, [
      createCombiner,
      mergeValue,
      mergeCombiners,
    ]);
  }

  /**
   * Estimates how many distinct values each key has. A key costs about `1.1 / relativeSD²` bytes.
   *
   * @example
   * pageToVisitor.countApproxDistinctByKey(0.02);
   */
  countApproxDistinctByKey<K>(
    this: Pairs<K, unknown>,
    relativeSD: number = 0.05,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, number]> {
    return this.aggregated(
      "countApproxDistinctByKey",
      { kind: "countDistinct", precision: precisionFor(relativeSD) },
      partitions,
      [],
    );
  }

  /**
   * `approxQuantile` of each key's numbers.
   *
   * @example
   * routeToLatency.approxQuantileByKey([0.5, 0.99]); // RDD<[Route, number[]]>
   */
  approxQuantileByKey<K>(
    this: Pairs<K, number>,
    probabilities: readonly number[],
    relativeError: number = QUANTILE_ERROR,
    partitions?: Partitions<NoInfer<K>>,
  ): RDD<[K, number[]]> {
    const query = quantileQuery(probabilities, relativeError);
    return this.aggregated("approxQuantileByKey", { kind: "quantiles", ...query }, partitions, []);
  }

  // Transformations that change, move or pick pairs one by one

  /**
   * The key of each pair, with repeats.
   *
   * @example
   * sc.parallelize([["a", 1]]).keys(); // "a"
   */
  keys<K>(this: Pairs<K, unknown>): RDD<K> {
    return this.derive("keys", { kind: "keys" });
  }

  /**
   * The value of each pair.
   *
   * @example
   * sc.parallelize([["a", 1]]).values(); // 1
   */
  values<V>(this: Pairs<unknown, V>): RDD<V> {
    return this.derive("values", { kind: "values" });
  }

  /**
   * Replaces each value. Unlike `map`, it keeps the partitioning, which may save a later shuffle.
   *
   * @example
   * totals.mapValues(([sum, count]) => sum / count);
   */
  mapValues<K, V, U extends Tupled, Wanted>(
    this: Pairs<K, V>,
    fn: ((value: V) => MaybePromise<U>) & IfListOfOne<U>,
  ): RDD<[K, Grown<U, Wanted>]>;
  mapValues<K, V, U extends Tupled>(this: Pairs<K, V>, fn: (value: V) => MaybePromise<U>): RDD<[K, U]>;
  mapValues<K, V, U>(this: Pairs<K, V>, fn: (value: V) => MaybePromise<U>): RDD<[K, U]>;
  mapValues<K, V, U>(this: Pairs<K, V>, fn: (value: V) => MaybePromise<U>): RDD<[K, U]> {
    return this.calling("mapValues", fn);
  }

  /**
   * Replaces each value with any number of values, and keeps the partitioning.
   *
   * @example
   * posts.flatMapValues((post) => post.tags);
   */
  flatMapValues<K, V, U extends Tupled>(this: Pairs<K, V>, fn: (value: V) => Produced<U>): RDD<[K, U]>;
  flatMapValues<K, V, U>(this: Pairs<K, V>, fn: (value: V) => Produced<U>): RDD<[K, U]>;
  flatMapValues<K, V, U>(this: Pairs<K, V>, fn: (value: V) => Produced<U>): RDD<[K, U]> {
    return this.calling("flatMapValues", fn);
  }

  /**
   * Sorts by key, stably, into ranges of about equal size. A sampling job runs the functions before it one more time.
   *
   * @example
   * await scores.sortByKey(false).saveAsTextFile("ranking");
   */
  sortByKey<K, V>(
    this: Pairs<K, V>,
    ascending: boolean = true,
    numPartitions?: number,
    options?: OrderOptions<NoInfer<K>>,
  ): RDD<[K, V]> {
    const ranges = rangePartitioning("sortByKey", this.state, ascending, numPartitions, options);
    return this.keyed("sortByKey", { kind: "sort", ascending }, ranges, [ranges.compare]);
  }

  /**
   * Moves each pair to the partition of its key. Persist the result, and later joins and aggregations need no shuffle.
   *
   * @example
   * users.partitionBy(16).cache();
   * visits.partitionBy(7, (day) => day % 7);
   */
  partitionBy<K, V>(this: Pairs<K, V>, partitioner: Partitioner<NoInfer<K>>): RDD<[K, V]>;
  partitionBy<K, V>(this: Pairs<K, V>, numPartitions: number, partitionOf?: (key: K) => number): RDD<[K, V]>;
  partitionBy<K, V>(this: Pairs<K, V>, partitions: Partitions<K>, partitionOf?: (key: K) => number): RDD<[K, V]> {
    return this.keyed("partitionBy", { kind: "partition" }, requestFor(partitions, partitionOf));
  }

  /**
   * `partitionBy`, with each partition sorted by key.
   *
   * @example
   * events.repartitionAndSortWithinPartitions(8, ([user]) => user % 8); // keys are [user, time]
   */
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    partitioner: Partitioner<NoInfer<K>>,
    ascending?: boolean,
    options?: OrderOptions<NoInfer<K>>,
  ): RDD<[K, V]>;
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    numPartitions?: number,
    partitionOf?: (key: K) => number,
    ascending?: boolean,
    options?: OrderOptions<NoInfer<K>>,
  ): RDD<[K, V]>;
  repartitionAndSortWithinPartitions(
    this: Pairs<unknown, unknown>,
    partitions?: Partitions<never>,
    ...rest: unknown[]
  ): RDD<unknown> {
    const method = "repartitionAndSortWithinPartitions";
    type Rest = [partitionOf?: (key: never) => number, ascending?: boolean, options?: OrderOptions<never>];
    const [partitionOf, ascending = true, options] = (
      typeof partitions === "object" ? [undefined, ...rest] : rest
    ) as Rest;
    checkBoolean(`The direction given to ${method}`, ascending);
    return this.keyed(method, { kind: "sort", ascending }, requestFor(partitions, partitionOf), [
      comparatorFrom(method, options),
    ]);
  }

  /**
   * The pairs whose keys lie from `lower` to `upper`, both included. After a sort it skips the other partitions.
   *
   * @example
   * byDay.sortByKey().filterByRange("2026-01-01", "2026-01-31");
   */
  filterByRange<K, V>(this: Pairs<K, V>, lower: NoInfer<K>, upper: NoInfer<K>): RDD<[K, V]> {
    return this.derive("filterByRange", { kind: "filterByRange" }, [cloneValue(lower), cloneValue(upper)]);
  }

  /**
   * Samples each key at a rate of its own. Every key needs one.
   *
   * @example
   * labelled.sampleByKey(false, { spam: 1, ham: 0.1 }, 42);
   */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<NoInfer<K>>,
    seed?: number,
  ): RDD<[K, V]> {
    return this.derive("sampleByKey", { kind: "sampleByKey", ...samplingFrom(withReplacement, seed) }, [
      fractionEntries(fractions, withReplacement),
    ]);
  }

  /**
   * `sampleByKey`, with exactly `Math.ceil(count * fraction)` pairs of each key. A job counts the keys first, which
   * runs the functions before it one more time.
   *
   * @example
   * labelled.sampleByKeyExact(false, new Map([[true, 0.5], [false, 0.1]]), 42);
   */
  sampleByKeyExact<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<NoInfer<K>>,
    seed?: number,
  ): RDD<[K, V]> {
    const operation = { kind: "sampleByKeyExact", ...samplingFrom(withReplacement, seed) } as const;
    return this.derive("sampleByKeyExact", operation, [fractionEntries(fractions, withReplacement)]);
  }

  // Actions that fetch or visit records

  /**
   * All records, in order. They have to fit in the driver, and within `spark.driver.maxResultSize`.
   *
   * @example
   * await sc.range(3).collect(); // [0, 1, 2]
   */
  collect(): Promise<T[]> {
    return this.collectAsync();
  }

  /**
   * `collect`, which can be cancelled.
   *
   * @example
   * const job = rdd.collectAsync();
   * setTimeout(() => job.cancel(), 5000);
   */
  collectAsync(): CancellablePromise<T[]> {
    return this.act("collect", NO_ARGUMENTS, (action) => gather.records(action, { kind: "collect" }));
  }

  /**
   * The number of records.
   *
   * @example
   * await sc.range(3).count(); // 3
   */
  count(): Promise<number> {
    return this.countAsync();
  }

  /**
   * `count`, which can be cancelled.
   *
   * @example
   * const job = rdd.countAsync();
   * job.cancel();
   */
  countAsync(): CancellablePromise<number> {
    return this.act("count", NO_ARGUMENTS, (action) => gather.total(action, "count"));
  }

  /**
   * The first `count` records. It scans only the partitions that it needs.
   *
   * @example
   * await sc.range(1e12).take(2); // [0, 1]
   */
  take(count: number): Promise<T[]> {
    return this.takeAsync(count);
  }

  /**
   * `take`, which can be cancelled.
   *
   * @example
   * const job = rdd.filter(isRare).takeAsync(10);
   * job.cancel();
   */
  takeAsync(count: number): CancellablePromise<T[]> {
    return this.act("take", NO_ARGUMENTS, async (action) =>
      gather.take(action, checkInteger("The number to take", count, 0)),
    );
  }

  /**
   * The first record. An empty RDD is an error.
   *
   * @example
   * await sc.parallelize([5, 4, 1]).first(); // 5
   */
  first(): Promise<T> {
    return this.act("first", NO_ARGUMENTS, async (action) => gather.onlyOf("first", await gather.take<T>(action, 1)));
  }

  /**
   * Prints the first `count` records as a table, with a column for each field of an object or element of a tuple.
   * Cells are cut to 20 characters unless `truncate` is false or another length.
   *
   * @example
   * await orders.show();
   * await orders.show(3, { truncate: false, vertical: true });
   */
  show(count?: number, truncate?: boolean | number, vertical?: boolean): Promise<void>;
  show(count: number | undefined, options: ShowOptions): Promise<void>;
  show(options: ShowOptions): Promise<void>;
  show(...args: ShowArguments): Promise<void> {
    return this.act("show", NO_ARGUMENTS, async (action) => console.log(await shown(action, args)));
  }

  /**
   * It stops at the first record.
   *
   * @example
   * await sc.emptyRDD().isEmpty(); // true
   */
  isEmpty(): Promise<boolean> {
    return this.act("isEmpty", NO_ARGUMENTS, async (action) => (await gather.take(action, 1)).length === 0);
  }

  /**
   * Exactly `count` records at random, in random order; without replacement, at most all. It computes the RDD
   * twice, first to count it.
   *
   * @example
   * const centres = await points.takeSample(false, 8, 42);
   */
  takeSample(withReplacement: boolean, count: number, seed?: number): Promise<T[]> {
    return this.act("takeSample", NO_ARGUMENTS, async (action) =>
      gather.takeSample(action, checkInteger("The size of the sample", count, 0), samplingFrom(withReplacement, seed)),
    );
  }

  /**
   * All records in order, with one partition in the driver at a time. Each partition is a job of its own.
   *
   * @example
   * for await (const line of lines.toLocalIterator()) console.log(line);
   */
  toLocalIterator(): AsyncIterableIterator<T> {
    return this.environment.iterate(this.state, "toLocalIterator");
  }

  /**
   * Calls the function for each record, where the record is, and awaits it. A retried task calls it again.
   *
   * @example
   * await orders.foreach((order) => revenue.add(order.price));
   */
  foreach(fn: (record: T) => unknown): Promise<void> {
    return this.foreachAsync(fn);
  }

  /**
   * `foreach`, which can be cancelled.
   *
   * @example
   * const job = messages.foreachAsync(send);
   * process.once("SIGUSR2", () => job.cancel());
   */
  foreachAsync(fn: (record: T) => unknown): CancellablePromise<void> {
    return this.act(
      "foreach",
      () => [checkFunction("foreach", fn)],
      async (action) => void (await action.run({ kind: "foreach" })),
    );
  }

  /**
   * Calls the function for each partition, and awaits it.
   *
   * @example
   * await rows.foreachPartition(async (records) => {
   *   for await (const row of records) await database.value.insert(row);
   * });
   */
  foreachPartition(fn: (records: Records<T>) => unknown): Promise<void> {
    return this.foreachPartitionAsync(fn);
  }

  /**
   * `foreachPartition`, which can be cancelled.
   *
   * @example
   * const job = rows.foreachPartitionAsync(upload);
   * job.cancel();
   */
  foreachPartitionAsync(fn: (records: Records<T>) => unknown): CancellablePromise<void> {
    const args = (): unknown[] => [checkFunction("foreachPartition", fn)];
    return this.act("foreachPartition", args, async (action) => void (await action.run({ kind: "callForEffect" })));
  }

  // Actions that aggregate

  /**
   * Merges all records with an associative function, in order. An empty RDD is an error.
   *
   * @example
   * await sc.parallelize([1, 2, 3]).reduce((a, b) => a * b); // 6
   */
  reduce(fn: (a: T, b: T) => T): Promise<T>;
  reduce(fn: (a: T, b: T) => T, initial?: unknown): Promise<T> {
    const args = (): unknown[] => {
      // An array's reduce takes one, and to ignore it would give a wrong answer.
      if (initial === undefined) return [this.environment.checked("reduce", "merge", fn)];
      throw invalidArgument("A second argument of reduce", initial, "it as the zero of fold or aggregate instead");
    };
    return this.act("reduce", args, (action) => gather.reduce(action, "reduce", fn));
  }

  /**
   * `reduce` from a neutral `zero`, which is copied for each partition and once more for the driver.
   *
   * @example
   * await sc.parallelize([1, 2, 3]).fold(0, (a, b) => a + b); // 6
   */
  fold(zero: T, fn: (a: T, b: T) => T): Promise<T> {
    return this.act(
      "fold",
      () => [zero, this.environment.checked("fold", "merge", fn)],
      async (action) => gather.fold(action, "fold", cloneValue(zero) as T, fn),
    );
  }

  /**
   * Folds each partition into a copy of `zero` with `seqOp`, and merges the results with `combOp`. Both may change
   * and return their first argument.
   *
   * @example
   * const [sum, n] = await prices.aggregate([0, 0], ([s, n], p) => [s + p, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]]);
   */
  aggregate<U extends Zero>(zero: U, seqOp: (total: U, record: T) => U, combOp: (a: U, b: U) => U): Promise<U>;
  aggregate<U>(zero: U, seqOp: (total: U, record: T) => U, combOp: (a: U, b: U) => U): Promise<U>;
  aggregate<U>(zero: U, seqOp: (total: U, record: T) => U, combOp: (a: U, b: U) => U): Promise<U> {
    const args = (): unknown[] => {
      this.environment.checked("aggregate", "merge", combOp);
      return [zero, this.environment.checked("aggregate", "merge", seqOp)];
    };
    return this.act("aggregate", args, async (action) =>
      gather.fold(action, "aggregate", cloneValue(zero) as U, combOp),
    );
  }

  /**
   * `reduce`, merging on the executors in `depth` levels, for many partitions with large results.
   *
   * @example
   * await vectors.treeReduce(addVectors, 3);
   */
  treeReduce(fn: (a: T, b: T) => T, depth: number = 2): Promise<T> {
    return treeAggregated<T>(this, "treeReduce", [], fn, fn, depth);
  }

  /**
   * `aggregate`, merging on the executors in `depth` levels, for many partitions with large results.
   *
   * @example
   * await points.treeAggregate(new Float64Array(1e6), addGradient, addVectors);
   */
  treeAggregate<U extends Zero>(
    zero: U,
    seqOp: (total: U, record: T) => U,
    combOp: (a: U, b: U) => U,
    depth?: number,
  ): Promise<U>;
  treeAggregate<U>(zero: U, seqOp: (total: U, record: T) => U, combOp: (a: U, b: U) => U, depth?: number): Promise<U>;
  treeAggregate<U>(
    zero: U,
    seqOp: (total: U, record: T) => U,
    combOp: (a: U, b: U) => U,
    depth: number = 2,
  ): Promise<U> {
    return treeAggregated(this, "treeAggregate", [zero], seqOp, combOp, depth);
  }

  /**
   * The `count` greatest records, greatest first. It needs no sort of the RDD.
   *
   * @example
   * await counts.top(10, ([, count]) => count);
   */
  top(count: number, options?: OrderOptions<T>): Promise<T[]>;
  top<K>(count: number, key: Key<T, K> | undefined, options?: OrderOptions<K>): Promise<T[]>;
  top(count: number, key?: KeyOrOptions, options?: OrderOptions<never>): Promise<T[]> {
    return ranked(this, "top", count, false, key, options);
  }

  /**
   * The `count` least records, least first.
   *
   * @example
   * await sc.parallelize([3, 1, 2]).takeOrdered(2); // [1, 2]
   */
  takeOrdered(count: number, options?: OrderOptions<T>): Promise<T[]>;
  takeOrdered<K>(count: number, key: Key<T, K> | undefined, options?: OrderOptions<K>): Promise<T[]>;
  takeOrdered(count: number, key?: KeyOrOptions, options?: OrderOptions<never>): Promise<T[]> {
    return ranked(this, "takeOrdered", count, true, key, options);
  }

  /**
   * The least record; of equal ones, the first. An empty RDD is an error.
   *
   * @example
   * await flights.min((flight) => flight.price);
   */
  min(options?: OrderOptions<T>): Promise<T>;
  min<K>(key: Key<T, K> | undefined, options?: OrderOptions<K>): Promise<T>;
  async min(key?: KeyOrOptions, options?: OrderOptions<never>): Promise<T> {
    return gather.onlyOf("min", await ranked(this, "min", 1, true, key, options));
  }

  /**
   * The greatest record; of equal ones, the first. An empty RDD is an error.
   *
   * @example
   * await words.max((word) => word.length);
   */
  max(options?: OrderOptions<T>): Promise<T>;
  max<K>(key: Key<T, K> | undefined, options?: OrderOptions<K>): Promise<T>;
  async max(key?: KeyOrOptions, options?: OrderOptions<never>): Promise<T> {
    return gather.onlyOf("max", await ranked(this, "max", 1, false, key, options));
  }

  /**
   * Estimates how many distinct records there are, in one pass and with no shuffle. Good up to about a billion.
   *
   * @example
   * await visitors.countApproxDistinct(0.01);
   */
  countApproxDistinct(relativeSD: number = 0.05): Promise<number> {
    return this.act("countApproxDistinct", NO_ARGUMENTS, async (action) => {
      const precision = precisionFor(relativeSD);
      const sketches = await gather.values<Uint8Array>(action, { kind: "countDistinct", precision });
      return estimateDistinct(sketches.reduce(mergeSketches, newSketch(precision)));
    });
  }

  /**
   * How often each record occurs. The map compares keys by value, and has to fit in the driver.
   *
   * @example
   * (await sc.parallelize(["a", "b", "a"]).countByValue()).get("a"); // 2
   */
  countByValue(): Promise<Map<T, number>> {
    return this.act("countByValue", NO_ARGUMENTS, (action) => gather.asMap(action, { kind: "countByValue" }, add));
  }

  /**
   * How many pairs each key has. For very many keys, use `reduceByKey` and keep the result an RDD.
   *
   * @example
   * (await visits.countByKey()).get(["de", 12]);
   */
  countByKey<K>(this: Pairs<K, unknown>): Promise<Map<K, number>> {
    return this.act("countByKey", NO_ARGUMENTS, (action) => gather.asMap(action, { kind: "countByKey" }, add));
  }

  /**
   * All pairs as a map that compares keys by value. Of a key's values, the last stays.
   *
   * @example
   * const names = sc.broadcast(await countries.collectAsMap());
   */
  collectAsMap<K, V>(this: Pairs<K, V>): Promise<Map<K, V>> {
    return this.act("collectAsMap", NO_ARGUMENTS, (action) =>
      gather.asMap<K, V>(action, { kind: "collectPairs" }, (_, last) => last),
    );
  }

  /**
   * `reduceByKey` straight into a map in the driver, with no shuffle.
   *
   * @example
   * await sales.reduceByKeyLocally((a, b) => a + b);
   */
  reduceByKeyLocally<K, V>(this: Pairs<K, V>, fn: (a: V, b: V) => ValueOf<T>): Promise<Map<K, V>> {
    const method = "reduceByKeyLocally";
    const merge = (a: V, b: V): V => refusePromise(fn(a, b) as V, method);
    return this.act(
      method,
      () => [this.environment.checked(method, "merge", fn)],
      (action) => gather.asMap<K, V>(action, { kind: "reduceByKey" }, merge),
    );
  }

  /**
   * The values of one key. If the RDD has a partitioner, only that key's partition is read.
   *
   * @example
   * await links.lookup("GKA");
   */
  lookup<K, V>(this: Pairs<K, V>, key: NoInfer<K>): Promise<V[]> {
    const matches = this.derive("lookup", { kind: "filterByKey" }, [key]).derive("lookup", { kind: "values" });
    return matches.act("lookup", NO_ARGUMENTS, async (action) => lookup(action, cloneValue(key), this.state));
  }

  // Actions on numbers

  /**
   * The sum of the numbers, or 0 if there are none.
   *
   * @example
   * await sc.range(5).sum(); // 10
   */
  sum(this: Numbers): Promise<number> {
    return this.act("sum", NO_ARGUMENTS, (action) => gather.total(action, "sum"));
  }

  /**
   * The count, sum, mean, spread and extremes, in one pass.
   *
   * @example
   * const { mean, stdev } = await delays.stats();
   */
  stats(this: Numbers): Promise<StatCounter> {
    return this.statsFor("stats");
  }

  /**
   * `NaN` for an empty RDD.
   *
   * @example
   * await sc.parallelize([2, 4, 9]).mean(); // 5
   */
  async mean(this: Numbers): Promise<number> {
    return (await this.statsFor("mean")).mean;
  }

  /**
   * The variance of the numbers themselves, which divides by n.
   *
   * @example
   * await sc.parallelize([1, 3]).variance(); // 1
   */
  async variance(this: Numbers): Promise<number> {
    return (await this.statsFor("variance")).variance;
  }

  /**
   * The square root of `variance`.
   *
   * @example
   * await sc.parallelize([1, 5]).stdev(); // 2
   */
  async stdev(this: Numbers): Promise<number> {
    return (await this.statsFor("stdev")).stdev;
  }

  /**
   * The same as `variance`.
   *
   * @example
   * await sc.parallelize([1, 3]).popVariance(); // 1
   */
  async popVariance(this: Numbers): Promise<number> {
    return (await this.statsFor("popVariance")).variance;
  }

  /**
   * The same as `stdev`.
   *
   * @example
   * await sc.parallelize([1, 5]).popStdev(); // 2
   */
  async popStdev(this: Numbers): Promise<number> {
    return (await this.statsFor("popStdev")).stdev;
  }

  /**
   * The variance estimated from a sample, which divides by n - 1.
   *
   * @example
   * await sc.parallelize([1, 3]).sampleVariance(); // 2
   */
  async sampleVariance(this: Numbers): Promise<number> {
    return (await this.statsFor("sampleVariance")).sampleVariance;
  }

  /**
   * The square root of `sampleVariance`.
   *
   * @example
   * await sc.parallelize([1, 3, 5]).sampleStdev(); // 2
   */
  async sampleStdev(this: Numbers): Promise<number> {
    return (await this.statsFor("sampleStdev")).sampleStdev;
  }

  /**
   * Counts the numbers in buckets: so many even ones from the least to the greatest, for which it computes the RDD
   * twice, or those between the given edges. Only the last bucket includes its upper edge. `NaN` is left out.
   *
   * @example
   * await sc.parallelize([1, 1, 1, 2, 3, 3]).histogram(4); // [[1, 1.5, 2, 2.5, 3], [3, 0, 1, 2]]
   */
  histogram(this: Numbers, buckets: number | readonly number[]): Promise<[edges: number[], counts: number[]]> {
    return this.act("histogram", NO_ARGUMENTS, async (action) => {
      checkBuckets(buckets);
      const edges = typeof buckets === "number" ? evenEdges(...(await gather.extremes(action)), buckets) : [...buckets];
      const parts = await gather.values<Float64Array>(action, { kind: "histogram", edges });
      return [edges, edges.slice(1).map((_, bucket) => parts.reduce((sum, counts) => sum + counts[bucket], 0))];
    });
  }

  /**
   * Estimates quantiles in one pass, with no shuffle. For a probability p and n numbers, it gives one of them whose
   * rank is within `relativeError * n` of `ceil(p * n)`: always, and the same one on every run. An error of 0 is exact,
   * and brings every number to the driver. `NaN` is left out, and no numbers give `[]`.
   *
   * @example
   * const [median, p99] = await latencies.approxQuantile([0.5, 0.99]);
   */
  approxQuantile(
    this: Numbers,
    probabilities: readonly number[],
    relativeError: number = QUANTILE_ERROR,
  ): Promise<number[]> {
    return this.act("approxQuantile", NO_ARGUMENTS, async (action) =>
      gather.quantiles(action, quantileQuery(probabilities, relativeError)),
    );
  }

  // Actions that write files and other stores

  /**
   * Writes a directory with a file for each partition and a line for each record: a string as it is, anything else as
   * JSON. Nothing appears unless the whole job succeeds.
   *
   * @example
   * await counts.saveAsTextFile("out/counts", { codec: "gzip", overwrite: true });
   */
  saveAsTextFile(path: string, options: SaveOptions = {}): Promise<void> {
    return this.saveFiles("saveAsTextFile", { format: "text", path, options });
  }

  /**
   * Writes CSV files with a header. Text that a spreadsheet would run as a formula gets a leading `'`. Without
   * `columns`, the records wait on the executors' disks until all columns are known.
   *
   * @example
   * await sales.saveAsCsvFile("out/sales", { columns: ["day", "total"] });
   */
  saveAsCsvFile<Column extends string = string, Key extends string = string>(
    path: string,
    options: SaveCsvFileOptions & {
      readonly columns?: ColumnsOf<T, Column>;
      readonly partitionBy?: ColumnsOf<T, Key>;
    } = {},
  ): Promise<void> {
    return this.saveFiles("saveAsCsvFile", { format: "csv", path, options, infersSchema: !options?.columns });
  }

  /**
   * Writes JSON Lines.
   *
   * @example
   * await events.saveAsJsonFile("out/events", { codec: "zstd" });
   */
  saveAsJsonFile<Key extends string = string>(
    path: string,
    options: SaveTableOptions & { readonly partitionBy?: ColumnsOf<T, Key> } = {},
  ): Promise<void> {
    return this.saveFiles("saveAsJsonFile", { format: "json", path, options });
  }

  /**
   * Writes Parquet files that share one schema. Without `schema`, the records wait on the executors' disks until their
   * types are known.
   *
   * @example
   * await sales.saveAsParquetFile("out/sales", { schema: { day: "date", total: { decimal: [12, 2] } } });
   * await sales.saveAsParquetFile("s3://lake/sales", { partitionBy: ["day"], mode: "overwritePartitions" });
   */
  saveAsParquetFile<Schema = unknown, Key extends string = string>(
    path: string,
    options: SaveParquetFileOptions & {
      readonly schema?: SchemaOf<T, Schema>;
      readonly partitionBy?: ColumnsOf<T, Key>;
    } = {},
  ): Promise<void> {
    return this.saveFiles("saveAsParquetFile", { format: "parquet", path, options, infersSchema: !options?.schema });
  }

  /**
   * Writes each partition through a format, and then commits the whole.
   *
   * @example
   * await orders.write({ write: (records) => upload(records), commit: (uploads) => publish(uploads) });
   */
  write<Part, Job>(format: OutputFormat<T, Part, Job>): Promise<void> {
    const args = (): unknown[] => {
      if (typeof format?.write === "function") return [format];
      throw invalidArgument("The format given to write", format, "an object with the method write");
    };
    return this.act("write", args, (action) => saveCustom(action, format));
  }

  /**
   * Writes pairs as Hadoop SequenceFiles. Name the classes if a Java or Scala program is to read them.
   *
   * @example
   * await counts.saveAsSequenceFile("out/counts", { valueClass: "IntWritable", codec: "deflate" });
   */
  saveAsSequenceFile(
    this: RDD<Pair<unknown, unknown>>,
    path: string,
    { converters, ...options }: SaveSequenceFileOptions = {},
  ): Promise<void> {
    return this.saveFiles("saveAsSequenceFile", { format: "sequence", path, options, captured: converters });
  }

  /**
   * Writes records of any kind, class instances included, for `objectFile` to read in this release or a later one.
   *
   * @example
   * await orders.saveAsObjectFile("out/orders", { codec: "zstd" });
   */
  saveAsObjectFile(path: string, options: SaveObjectFileOptions = {}): Promise<void> {
    return this.saveFiles("saveAsObjectFile", { format: "object", path, options });
  }

  /**
   * Writes plain data for PySpark's `pickleFile` to read.
   *
   * @example
   * await counts.saveAsPickleFile("out/counts.pickle");
   */
  saveAsPickleFile(path: string, options: SavePickleFileOptions = {}): Promise<void> {
    return this.saveFiles("saveAsPickleFile", { format: "pickle", path, options });
  }

  // How the methods above build their plans

  /** An RDD whose first input is this one. */
  private derive<U>(
    method: string,
    operation: Operation,
    args: readonly unknown[] = [],
    others: readonly RDD<unknown>[] = [],
    request?: PartitioningRequest,
  ): RDD<U> {
    const inputs = [this.state, ...others.map((other) => stateOf(other, this.environment))];
    return new RDD(this.environment, this.environment.driver.newRdd({ method, operation, args, inputs, request }));
  }

  /** An operation that takes one function, and has its method's name. */
  private calling<U>(
    kind: "map" | "filter" | "flatMap" | "mapValues" | "flatMapValues" | "keyBy",
    fn: unknown,
    method: string = kind,
  ): RDD<U> {
    const role = method === "sortBy" ? "order" : kind === "filter" || kind === "keyBy" ? "judge" : "replace";
    return this.derive(method, { kind }, [this.environment.checked(method, role, fn)]);
  }

  /** An operation that brings equal keys together. */
  private keyed<U>(
    method: string,
    operator: KeyedOperator,
    request: PartitioningRequest,
    args: readonly unknown[] = [],
    others: readonly RDD<unknown>[] = [],
  ): RDD<U> {
    return this.derive(method, { kind: "keyed", operator }, args, others, request);
  }

  /** `args` checks the action's arguments, and gives those that its tasks need. */
  private act<R>(
    method: string,
    args: () => readonly unknown[],
    body: (action: Action) => Promise<R>,
  ): CancellablePromise<R> {
    return this.environment.act(() => [this.state, { method, args: args() }], body);
  }

  private aggregated<U>(
    method: string,
    aggregation: Aggregation,
    partitions: Partitions<never> | undefined,
    fns: unknown[],
    zero: unknown[] = [],
  ): RDD<U> {
    const args = [
      ...zero.map((value) => cloneValue(value)),
      ...fns.map((fn) => this.environment.checked(method, "merge", fn)),
    ];
    return this.keyed(method, { kind: "aggregate", aggregation }, requestFor(partitions), args);
  }

  private streamingGroups(
    kind: "mapGroups" | "flatMapGroups",
    fn: unknown,
    partitions: Partitions<never> | undefined,
    options: AnyGroupOptions | undefined,
  ): RDD<unknown> {
    const { ascending, sortBy, compare } = valueOrderFrom(this.environment, kind, options);
    return this.keyed(kind, { kind, ascending }, requestFor(partitions), [checkFunction(kind, fn), sortBy, compare]);
  }

  private rankedByKey(method: string, count: number, ascending: boolean, rest: RankArguments): RDD<unknown> {
    const [key, second, third] = typeof rest[0] === "object" ? [undefined, rest[0]] : rest;
    const [partitions, options] = partitionsAndOptions(second, third);
    const limit = checkInteger(`The number given to ${method}`, count, 0);
    const keyOf = key === undefined ? undefined : this.environment.checked(method, "order", key);
    const aggregation = { kind: "rank", limit, ascending } as const;
    const args = [keyOf, comparatorFrom(method, options)];
    return this.keyed(method, { kind: "aggregate", aggregation }, requestFor(partitions), args);
  }

  private statsFor(method: string): Promise<StatCounter> {
    return this.act(method, NO_ARGUMENTS, gather.stats);
  }

  private saveFiles(method: string, { format, path, options, captured, infersSchema }: SaveRequest): Promise<void> {
    const spec = { format, path, cwd: process.cwd(), options: { ...options } };
    const { files } = this.environment.driver;
    // Inference reads the records before they are written. Keeping them on disk runs the program's functions once.
    const needsCopy = infersSchema && !this.getStorageLevel().useDisk;
    const copy = needsCopy ? this.derive(method, { kind: "union" }).persist(StorageLevel.DISK_ONLY) : undefined;
    return (copy ?? this).act(
      method,
      () => (captured === undefined ? [] : [captured]),
      (action) => save(action, spec, files, captured).finally(() => copy?.unpersist()),
    );
  }
}

// `firesteel/sql` declares this method, and replaces it as it loads. So only a program that calls it pays for DuckDB.
Object.defineProperty(RDD.prototype, "toDF", {
  writable: true,
  value(this: { toDF(...schema: unknown[]): unknown }, ...schema: unknown[]): unknown {
    loadSql();
    return this.toDF(...schema);
  },
});
