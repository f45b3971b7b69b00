import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchDirectory } from "../test/scratch-directory.js";
import { firesteelSubmit, jsonLines, projectFile, runCommand } from "./command.js";
import { prepareInputs } from "./inputs/prepare.js";
import { MEMORY_ROWS } from "./memory/rows.js";
import { parseOptions } from "./options.js";
import { ROWS } from "./rows.js";

/** What Everyday.scala printed on Spark 4.3.0, at a scale of 0.002. */
const SPARK_ANSWERS = {
  kmeans: 4505.819837325514,
  "nested-json": 2820576918,
  group: 7943,
  "sort-tuple": 407477,
  vocabulary: 5591525,
  components: 46997,
  "inverted-index": 113238,
  "top-n": 10937002,
  lookup: 26241786,
  "parquet-etl": 484418983,
  "parquet-read": 2061080324,
  "parquet-frame": 2061080324,
  "parquet-write": 1020922048,
  "csv-read": 515270081,
  "csv-frame": 515270081,
  "csv-write": 727256536,
  cached: 8.502935841736814,
  uncached: 8.502935841736814,
  "wide-shuffle": 297368,
};

function lastColumn(...args: string[]): string[] {
  const dir = scratchDirectory({ "text.txt": "to be or not to be" });
  const options = ["--dir", dir, "--text", join(dir, "text.txt"), "--scale", "0.002", ...args];
  const { stdout } = runCommand({
    file: process.execPath,
    args: ["--import", "tsx", projectFile("main.ts"), ...options],
  });
  return [...stdout.matchAll(/^\| `.*\| (.*?) *\|$/gm)].map(([, cell]) => cell);
}

describe("the benchmark, at a small scale,", { timeout: 300_000 }, () => {
  it("gives the same answers on Firesteel as by hand", () => {
    expect(lastColumn("--engines", "firesteel,by-hand", "--rows", "first", "--runs", "1")).toEqual(
      ROWS.filter((row) => row.set === "first").map((row) =>
        row.needsEngine || row.onCluster ? "not compared" : "agree",
      ),
    );
  });

  it("gives the same answers to everyday jobs by hand", () => {
    const rows = ROWS.filter((row) => row.hasLoop).map((row) => row.name);
    expect(lastColumn("--engines", "firesteel,by-hand", "--rows", rows.join(), "--runs", "1")).toEqual([
      "agree",
      "agree",
      "agree",
    ]);
  });

  it("gives Spark's answers to the everyday jobs", () => {
    const options = parseOptions(["--dir", scratchDirectory({}), "--scale", "0.002", "--rows", "second,files,cache"]);
    const args = [prepareInputs(options), "0.002", "1", ...options.rows.map((row) => row.job)];
    const { stdout } = runCommand(firesteelSubmit("--master", "local[2]", projectFile("jobs/everyday.ts"), ...args));
    const runs = jsonLines<{ name: string; answer: number }>(stdout);
    expect(Object.fromEntries(runs.map(({ name, answer }) => [name, answer]))).toEqual(
      Object.fromEntries(Object.entries(SPARK_ANSWERS).map(([name, answer]) => [name, expect.closeTo(answer, 6)])),
    );
  });

  it("gives the same answers on 16 slots as on two", () => {
    expect(lastColumn("--slots", "--rows", "top-n", "--runs", "1", "--node", process.execPath)).toEqual(["agree"]);
  });

  it("gives the same answers on one core as on two", () => {
    expect(lastColumn("--scaling", "--rows", "wordcount,pagerank", "--runs", "1")).toEqual(["agree", "agree"]);
  });

  it("gives the right answers in its memory suite", () => {
    expect(lastColumn("--memory")).toEqual(MEMORY_ROWS.map(() => "right"));
  });
});
