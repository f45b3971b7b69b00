import { type Command, firesteelSubmit, jsonLines, projectFile, runCommand, typeScriptCommand } from "./command.js";
import type { Python } from "./python.js";
import { programsOf, type Row } from "./rows.js";
import type { Spark } from "./spark.js";

export const ENGINE_TITLES = {
  firesteel: "Firesteel",
  spark: "Spark",
  pyspark: "PySpark",
  "by-hand": "By hand",
  "spark-sql": "Spark SQL",
  duckdb: "DuckDB",
};
export type Engine = keyof typeof ENGINE_TITLES;

const JVM_TUNING = ["--driver-java-options", "-XX:+UseParallelGC"];

export interface Measurement {
  /** Of the fastest run. */
  readonly seconds: number;
  /** Of every run. */
  readonly answers: readonly number[];
}

export interface Bench {
  readonly inputs: string;
  readonly scale: number;
  readonly runs: number;
  readonly python: () => Python;
  readonly spark: () => Spark;
}

/** One process runs the job several times, so that the JVM is fully warm. Undefined if the engine has no such job. */
export function measure(engine: Engine, row: Row, bench: Bench): Measurement | undefined {
  if (!hasJob(engine, row)) return undefined;
  // PySpark has nothing to warm up, and takes minutes.
  const runs = engine === "pyspark" ? 1 : bench.runs;
  const [processes, runsInEach] = row.timesProcess ? [runs, 1] : [1, runs];
  const command = commandOf(engine, row, bench, [bench.inputs, String(bench.scale), String(runsInEach), row.job]);
  const results = Array.from({ length: processes }, () => runCommand(command)).flatMap(({ stdout, seconds }) =>
    jsonLines<{ seconds: number; answer: number }>(stdout).map((run) => (row.timesProcess ? { ...run, seconds } : run)),
  );
  return { seconds: Math.min(...results.map((run) => run.seconds)), answers: results.map((run) => run.answer) };
}

function hasJob(engine: Engine, row: Row): boolean {
  if (engine === "firesteel" || engine === "spark") return true;
  if (engine === "by-hand" && row.hasLoop) return true;
  if (row.onCluster || row.set !== "first") return false;
  return engine === "pyspark" || (engine === "by-hand" ? !row.needsEngine : row.hasSql === true);
}

function commandOf(engine: Engine, row: Row, bench: Bench, args: string[]): Command {
  const { flags } = row;
  const { firesteel, scala } = programsOf(row);
  switch (engine) {
    case "firesteel":
      return firesteelSubmit(...flags, projectFile(`jobs/${firesteel}`), ...args);
    case "spark":
      return bench.spark().submit(...flags, ...JVM_TUNING, "--class", scala, bench.spark().jarOf(scala), ...args);
    case "spark-sql":
      return bench.spark().submit(...flags, ...JVM_TUNING, projectFile("jobs/workloads-sql.py"), "spark", ...args);
    case "duckdb":
      return { file: bench.python().file, args: [projectFile("jobs/workloads-sql.py"), "duckdb", ...args] };
    case "pyspark":
      return bench.spark().submit(...flags, projectFile("jobs/workloads.py"), ...args);
    case "by-hand":
      return typeScriptCommand(projectFile("jobs/by-hand.ts"), args, ["--max-old-space-size=4096"]);
  }
}
