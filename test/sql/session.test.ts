import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { failureOf, recordEvents, scratchFiles } from "../context.js";
import { plainDuckDb, planOf, suiteSession, withSettings } from "./oracle.js";
import { addSampleTables } from "./tables.js";

const duck = await plainDuckDb();
await addSampleTables(duck);
const spark = withSettings(suiteSession({ "spark.sql.files.maxPartitionBytes": "1k" }), duck.views, {});
const one = async (sql, parameters = undefined, session = spark) => (await session.sql(sql, parameters).collect())[0];

describe("rows", () => {
  it("are plain objects with the values that parquetFile gives", async () => {
    expect(await spark.sql("from t").collect()).toEqual(await spark.sparkContext.parquetFile(duck.views.t).collect());
  });

  it("give the other types as text, arrays, maps and bytes", async () => {
    const row =
      await one(`select time '1:02:03.5' as t, interval '1 month -2 days 1500 us' as i, map{1: [null, 'é']} as m, row(1, 'a') as r,
      [1, 2]::int[2] as a, union_value(k := 5) as u, '\\xff'::blob as b, timestamp '1969-12-31 23:59:59.9995' as early, null as "__proto__"`);
    expect(Object.entries(row)).toEqual([
      ["t", "01:02:03.5"],
      ["i", { months: 1, days: -2, milliseconds: 1.5 }],
      ["m", new Map([[1, [null, "é"]]])],
      ["r", [1, "a"]],
      ["a", [1, 2]],
      ["u", 5],
      ["b", Buffer.from([255])],
      ["early", new Date(-1)],
      ["__proto__", null],
    ]);
  });

  it("give text and bytes of every length whole, wherever they lie in memory", async () => {
    const textOf = (i: number) => (i % 5 ? `${i % 700}${(i % 7 ? "x" : "é😀").repeat(i % 997 ? i % 23 : 3000)}` : null);
    const rows = await spark
      .sql(`select text, encode(text) as bytes, [text, null, text] as list from (
        select i, if(i % 5 = 0, null, (i % 700)::varchar || repeat(if(i % 7 = 0, 'é😀', 'x'), if(i % 997 = 0, 3000, i % 23))) as text
        from range(6000) as numbers(i)) order by i`)
      .collect();
    const expected = Array.from({ length: 6000 }, (_, i) => textOf(i));
    expect(rows).toEqual(
      expected.map((text) => ({ text, bytes: text && Buffer.from(text), list: [text, null, text] })),
    );
  });

  it("refuse a value that a number would round, unless the session takes bigints and text", async () => {
    const exact = withSettings(spark, {}, { "firesteel.sql.int64": "bigint", "firesteel.sql.decimals": "string" });
    const literalToValue = {
      "9007199254740993::bigint": 9007199254740993n,
      "-9007199254740992::bigint": -9007199254740992n,
      "18446744073709551615::ubigint": 2n ** 64n - 1n,
      "-(1::hugeint << 64)": -(2n ** 64n),
      "-1234567890.123456789012": "-1234567890.123456789012",
    };
    for (const [literal, v] of Object.entries(literalToValue)) {
      expect((await failureOf(one(`select ${literal} as v`))).message).toMatch(
        /The column 'v' holds .*firesteel\.sql\./s,
      );
      expect(await one(`select ${literal} as v`, [], exact)).toEqual({ v });
    }
    expect(await one("select -5::hugeint as h, -0.07::decimal(38, 30) as d")).toEqual({ h: -5, d: -0.07 });
  });

  it("see one moment as now(), in every task and stage", async () => {
    for (const unfolded of ["1", "'1'::bit"]) {
      const sql = `select count(distinct moment) as moments from (select now() as moment, ${unfolded} from t union all select now(), ${unfolded} from (select distinct k from u))`;
      expect(await one(sql)).toEqual({ moments: 1 });
    }
  });

  it("take times apart in the session's time zone", async () => {
    const paris = withSettings(spark, duck.views, { "spark.sql.session.timeZone": "Europe/Paris" });
    const sql = "select max(hour(timestamptz '2026-07-01 10:00:00+00' + to_seconds(id))) as hour from t";
    expect([await one(sql), await one(sql, [], paris)]).toEqual([{ hour: 10 }, { hour: 12 }]);
  });
});

describe("parameters", () => {
  it("are values, whatever they hold", async () => {
    const given = {
      text: "'); drop table t; -- \0é",
      day: new Date(5),
      list: [1, 2.5],
      bytes: Buffer.from([0]),
      none: null,
      struct: { 'a"': true },
    };
    const sql = `select ${Object.keys(given).map((name) => `:${name} as "${name}"`)} from t limit 1`;
    expect(await one(sql, given)).toEqual(given);
    expect(await one(`with recursive r as (${sql}) from r, (from u positional join e) limit 1`, given)).toMatchObject(
      given,
    );
  });

  it("are named or numbered, and are not looked for in strings, comments, slices and structs", async () => {
    expect(
      await one(
        "select ':n' as s, [1, 2, 3][2:n] as l, {'a':n}.a as a, $n + :n as sum /* :x */ from (select 3 as n) -- :y",
        { n: 1 },
      ),
    ).toEqual({ s: ":n", l: [2, 3], a: 3, sum: 2 });
    expect(await one("select count(*) as c from t where d >= ? and id < ?;", ["1970-01-01", 50])).toEqual(
      await one("select count(*) as c from t where d >= '1970-01-01' and id < 50"),
    );
    expect((await failureOf(() => spark.sql("select :since", {}))).problem).toBe(
      "The query has the parameter :since, and no value was given for it.",
    );
  });
});

describe("errors", () => {
  const lines = (...parts) => parts.join("\n");

  it.each([
    [
      "a syntax error",
      "select 'é',\n  k from t wher k > 1",
      "INVALID_QUERY",
      lines("line 2 of the query at SITE:", "  k from t wher k > 1", "                ^"),
    ],
    [
      "an unknown column",
      "select 'é',\n  :p, idd from t",
      "INVALID_QUERY",
      lines("line 2 of the query at SITE:", "  :p, idd from t", "      ^^^"),
    ],
    [
      "an unknown table",
      "from tt",
      "INVALID_QUERY",
      lines("There is no table or view tt.", "The error is in line 1 of the query at SITE:"),
    ],
    [
      "a failed cast",
      "select k, 'é',\nmax(cast(s as date)) from t group by 1",
      "QUERY_FAILED",
      lines("line 2 of the query at SITE:", "  max(cast(s as date)) from t group by 1", "      ^^^^^^^^^^^^^^^"),
    ],
    [
      "a failed cast in a query that is not distributed",
      "select\n t.s::date from t positional join u",
      "QUERY_FAILED",
      lines("line 2 of the query at SITE:", "  t.s::date from t positional join u"),
    ],
    [
      "a division by zero",
      "select id,\n1 // n from t",
      "QUERY_FAILED",
      lines("Division by zero.", "The error is in line 2 of the query at SITE:", "  1 // n from t"),
    ],
  ])("name the user's text and line for %s", async (_, sql, code, expected) => {
    const error = await failureOf(spark.sql(sql, { p: 1 }).collect());
    expect(error.code).toBe(code);
    expect(error.message.replaceAll(/session\.test\.ts:\d+/g, "SITE")).toContain(expected);
    expect(error.message).not.toMatch(/\bc\d+\b|CAST\(|read_parquet|stub/);
  });

  it("name the view in whose text they lie", async () => {
    spark.sql("select s::date as day from t").createOrReplaceTempView("days");
    expect((await failureOf(spark.sql("select max(day) from days").collect())).message).toContain(
      "select s::date as day from t",
    );
  });

  const target = join(duck.directory, "written.csv");
  it.each([
    ["CREATE", "create table x as select 1"],
    ["COPY", `copy t to '${target}'`],
    ["COPY", `with c as (copy t to '${target}') select 1`],
    ["ATTACH", `/* select */ attach '${target}'`],
    ["LOAD", "load httpfs"],
    ["INSTALL", "install httpfs"],
    ["SET", "set threads = 4"],
    ["PRAGMA", "pragma enable_profiling"],
    ["CALL", "call checkpoint()"],
    ["enable_logging", `from enable_logging(storage_path = '${target}')`],
    ["query", "from query('from checkpoint()')"],
    ["setseed", "select setseed(0.5)"],
    ["several statements", `select 1; copy t to '${target}'`],
  ])("refuse %s by name: %s", async (name, sql) => {
    const error = await failureOf(spark.sql(sql).collect());
    expect([error.code, error.problem]).toEqual(["INVALID_QUERY", expect.stringContaining(name)]);
    expect(existsSync(target)).toBe(false);
  });
});

describe("stages", () => {
  it("report their rows and bytes as any stage does, and leave no file", async () => {
    const events = recordEvents(spark.sparkContext);
    await spark.sql("select k, list(id) from t group by k").collect();
    expect(["inputRecords", "shuffleWriteRecords", "shuffleReadRecords"].map(events.total)).toEqual([240, 240, 240]);
    expect(events.total("shuffleReadBytes")).toBeGreaterThan(240 * 8);
    expect(events.of("stageStart").map(({ name }) => name.split(" at ")[0])).toEqual([
      "collect (SQL stage 1)",
      "collect",
    ]);
    await vi.waitFor(() => expect(scratchFiles(spark.sparkContext)).toEqual([]), { timeout: 20_000 });
  });

  it("do not run for explain, and read only the partitions that take needs", async () => {
    const events = recordEvents(spark.sparkContext);
    expect(await planOf(spark.sql("select k, sum(n) from t group by k"))).toMatch(
      /hash exchange by k.*-- partial.*-- final/s,
    );
    expect(events.of("jobStart")).toEqual([]);
    expect(await spark.sql("select id from t").take(2)).toEqual([{ id: 0 }, { id: 1 }]);
    expect(events.of("taskEnd")).toHaveLength(1);
  });

  it("go on as an RDD, whose later actions reuse the exchanges", async () => {
    const counts = spark.sql("select b, count(*) as c from t group by b").rdd.map(({ c }) => c);
    expect(await counts.sum()).toBe(240);
    const events = recordEvents(spark.sparkContext);
    expect(await counts.count()).toBe(3);
    expect(events.total("inputRecords")).toBe(0);
  });
});
