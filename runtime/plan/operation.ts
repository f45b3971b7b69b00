import type { Bundle } from "../closure/bundle.js";
import type { CustomInputSpec, InputSpec } from "../formats/input.js";
import type { JoinKind } from "../keyed/join/join.js";
import type { FragmentOperation } from "../sql/task/fragment-spec.js";
import type { QuantileQuery } from "../stats/quantile-sketch.js";

/** Functions and values of the program, as they were captured. */
export type Closures = Bundle["body"];

/** Bytes that travel with a stage, or the id of a blob that the driver holds. */
export type Payload = Uint8Array | string;

/** How the values of one key become one. The functions and the zero are the node's arguments. */
export type Aggregation =
  | { readonly kind: "reduce" }
  | { readonly kind: "fold" }
  | { readonly kind: "combine" }
  | { readonly kind: "countDistinct"; readonly precision: number }
  | { readonly kind: "rank"; readonly limit: number; readonly ascending: boolean }
  | ({ readonly kind: "quantiles" } & QuantileQuery);

/** What runs once equal keys are in one partition. */
export type KeyedOperator =
  | { readonly kind: "partition" | "spread" | "group" | "cogroup" }
  /** With `ascending`, each key's values are sorted. The arguments are the function, the sort key and the comparator. */
  | { readonly kind: "mapGroups" | "flatMapGroups"; readonly ascending?: boolean | undefined }
  | { readonly kind: "distinct" | "intersect" | "subtract" }
  | { readonly kind: "aggregate"; readonly aggregation: Aggregation }
  | { readonly kind: "join"; readonly join: JoinKind }
  /** With `dropsKeys`, nothing reads the keys of its output, so they may be anything. */
  | { readonly kind: "sort"; readonly ascending: boolean; readonly dropsKeys?: true };

export type SourceOperation =
  | { readonly kind: "slices"; readonly slices: readonly Payload[] }
  | {
      readonly kind: "range";
      readonly start: number;
      readonly step: number;
      readonly count: number;
      readonly slices: number;
    }
  | { readonly kind: "read"; readonly input: InputSpec | CustomInputSpec };

export interface Sampling {
  readonly withReplacement: boolean;
  readonly seed: number;
}

/** Operations on one record at a time. Consecutive ones are fused into one loop. */
export type RecordOperation =
  | { readonly kind: "map" | "filter" | "flatMap" | "mapValues" | "flatMapValues" | "keyBy" | "keys" | "values" }
  | { readonly kind: "zipWithIndex" | "zipWithUniqueId" | "filterByKey" | "filterByRange" }
  | { readonly kind: "randomSlice"; readonly from: number; readonly to: number; readonly seed: number }
  | ({ readonly kind: "sample"; readonly fraction: number } & Sampling)
  | ({ readonly kind: "sampleByKey" | "sampleByKeyExact" } & Sampling);

export interface PipeOperation {
  readonly kind: "pipe";
  readonly command: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
}

/** Operations on whole partitions. */
export type PartitionOperation =
  | { readonly kind: "mapPartitions"; readonly withIndex: boolean; readonly preservesPartitioning: boolean }
  | { readonly kind: "zipPartitions"; readonly preservesPartitioning: boolean }
  | { readonly kind: "mapConcurrent"; readonly concurrency: number }
  | { readonly kind: "foldPartition"; readonly hasZero: boolean }
  | { readonly kind: "coalesce"; readonly partitions: number }
  | { readonly kind: "glom" | "zip" | "cartesian" | "union" | "checkpoint" }
  | PipeOperation;

export interface KeyedOperation {
  readonly kind: "keyed";
  readonly operator: KeyedOperator;
}

/** A query is planned into fragments, which DuckDB runs, and the exchanges between them. */
type SqlOperation = { readonly kind: "query" | "exchange" } | FragmentOperation;

/** What a node of the lineage does, as plain data. The program's functions and values are the node's arguments. */
export type Operation = SourceOperation | RecordOperation | PartitionOperation | KeyedOperation | SqlOperation;
