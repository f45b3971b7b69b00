import type { EverydayFile } from "./inputs/everyday-files.js";

export const SETS = ["first", "second", "files", "cache"] as const;
type RowSet = (typeof SETS)[number];

/** A line of the table: one job of `jobs/`, run in one way by every engine. */
export interface Row {
  /** What `--rows` calls it. */
  readonly name: string;
  readonly set: RowSet;
  readonly job: string;
  readonly work: string;
  /** What both Firesteel and Spark are submitted with. */
  readonly flags: readonly string[];
  readonly input?: "book" | "generated";
  readonly files?: readonly EverydayFile[];
  /** Whether the time is the whole command's, and not the job's alone. */
  readonly timesProcess?: true;
  /** It measures an engine's overhead, and works on next to no data. */
  readonly needsEngine?: true;
  readonly onCluster?: true;
  /** `jobs/workloads-sql.py` has it too. */
  readonly hasSql?: true;
  /** `jobs/by-hand.ts` has it too, as it has every data job of the first set. */
  readonly hasLoop?: true;
  /** The goal, as Spark's time divided by ours. */
  readonly target: number;
}

const LOCAL = ["--master", "local[2]", "--driver-memory", "4g"];

type LocalRow = Omit<Row, "name" | "set" | "flags">;

const LOCAL_ROWS: readonly LocalRow[] = [
  { job: "wordcount", work: "200 MB of text", input: "book", target: 1.4 },
  { job: "pi", work: "400 million numbers: map, filter, count", target: 6.5 },
  { job: "aggregate", work: "20 million pairs, 5 million keys", hasSql: true, target: 22 },
  { job: "events", work: "3 million JSON lines, tuple keys", input: "generated", hasSql: true, target: 1.7 },
  { job: "sort", work: "500 MB, from file to file", input: "generated", target: 2.7 },
  { job: "join", work: "4 million skewed rows with 500,000", input: "generated", hasSql: true, target: 1.6 },
  { job: "pagerank", work: "3 million links, 10 rounds", input: "generated", target: 8 },
  { job: "regression", work: "2 million cached points, 50 rounds", input: "generated", target: 1.1 },
  { job: "tasks", work: "10,000 tiny tasks", needsEngine: true, target: 18 },
  { job: "jobs", work: "100 tiny two-stage jobs in turn", needsEngine: true, target: 11 },
  { job: "startup", work: "one tiny job's whole command", needsEngine: true, timesProcess: true, target: 12 },
];

const CLUSTER = ["--master", "local-cluster[2,1,2048]", "--executor-memory", "2g"];

const JOB_TO_CLUSTER_TARGET: Readonly<Record<string, number>> = { wordcount: 1.7, aggregate: 16, sort: 2.4, join: 2 };

const SECOND_ROWS: readonly Omit<LocalRow, "target">[] = [
  { job: "kmeans", work: "1 million cached class instances, 15 rounds", files: ["places.csv"], hasLoop: true },
  { job: "nested-json", work: "1 million nested JSON lines", files: ["baskets.jsonl"] },
  { job: "group", work: "2 million small objects, 200,000 keys", files: ["visits.csv"] },
  { job: "sort-tuple", work: "2 million objects, by a string and a number", files: ["visits.csv"] },
  { job: "vocabulary", work: "4 million words, split by a regular expression", files: ["documents.tsv"] },
  { job: "wide-shuffle", work: "1 million pairs, 500 by 500 partitions" },
  { job: "components", work: "300,000 edges, until no label changes", files: ["edges.csv"] },
  { job: "inverted-index", work: "100,000 documents", files: ["documents.tsv"] },
  { job: "top-n", work: "the best 3 of 5 million, for 100,000 keys", files: ["ratings.csv"], hasLoop: true },
  {
    job: "lookup",
    work: "5 million rows, a broadcast map of 90,000",
    files: ["ratings.csv", "items.csv"],
    hasLoop: true,
  },
  { job: "parquet-etl", work: "2 million rows, to 12 partition folders", files: ["sales.parquet"] },
];

const FILE_ROWS: typeof SECOND_ROWS = [
  { job: "parquet-read", work: "8 million records of 8 fields", files: ["history.parquet"] },
  { job: "parquet-frame", work: "the same, through a DataFrame's .rdd", files: ["history.parquet"] },
  { job: "parquet-write", work: "4 million records of 8 fields" },
  { job: "csv-read", work: "2 million records of 8 fields", files: ["sales.csv"] },
  { job: "csv-frame", work: "the same, through a DataFrame's .rdd", files: ["sales.csv"] },
  { job: "csv-write", work: "3 million records of 8 fields" },
];

const CACHE_ROWS: typeof SECOND_ROWS = [
  { job: "cached", work: "200,000 points, 20 rounds", files: ["samples.csv"] },
  { job: "uncached", work: "the same, without cache()", files: ["samples.csv"] },
];

/** A row with no goal of its own must not be slower than Spark. */
function localRows(set: RowSet, rows: typeof SECOND_ROWS): Row[] {
  return rows.map((row) => ({ target: 1, ...row, set, name: row.job, flags: LOCAL }));
}

export const ROWS: readonly Row[] = [
  ...localRows("first", LOCAL_ROWS),
  ...LOCAL_ROWS.filter(({ job }) => job in JOB_TO_CLUSTER_TARGET).map(({ job, input }) => ({
    name: `${job}-cluster`,
    set: "first" as const,
    job,
    input,
    work: "the same, on two executor processes",
    flags: CLUSTER,
    onCluster: true as const,
    target: JOB_TO_CLUSTER_TARGET[job],
  })),
  ...localRows("second", SECOND_ROWS),
  ...localRows("files", FILE_ROWS),
  ...localRows("cache", CACHE_ROWS),
];

/** Whether the row works on data, on a local master. The others measure overhead, or repeat a job on a cluster. */
export function isDataJob(row: Row): boolean {
  return !row.needsEngine && !row.onCluster;
}

/** The file in `jobs/` that has the row's job, and the class that has its twin. */
export function programsOf({ set }: Row): { firesteel: string; scala: string } {
  return set === "first"
    ? { firesteel: "workloads.mjs", scala: "Workloads" }
    : { firesteel: "everyday.ts", scala: "Everyday" };
}
