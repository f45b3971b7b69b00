import { describe, expect, it } from "vitest";
import { setFastBuiltins } from "../../base/fast-builtins.js";
import { callFactsOf, literalResultOf } from "./literal-result.js";

setFastBuiltins(true);
const resultOf = (source: string) => literalResultOf(new Function(`return ${source}`)());

describe("literalResultOf", () => {
  it("describes nested literals, in which the last member of a name wins", () => {
    expect(
      resultOf("function (x) { const y = () => { return 1; }; return [x, { a: [1], y, a: x }]; }")?.literal,
    ).toEqual({
      isArray: true,
      parts: [
        [0, undefined],
        [1, { isArray: false, parts: ["a", "y"].map((name) => [name, undefined]) }],
      ],
    });
  });

  it.each([
    "(x) => { if (x) return x; return [1]; }",
    "(x) => { if (x) return [1]; }",
    "(x) => { try { return [1]; } finally { return x; } }",
    "async (x) => [x]",
    "function* (x) { return [x]; }",
    "(x) => [...x]",
    "(x) => [, x]",
    "(x) => ({ ...x })",
    "(x) => ({ [x]: 1 })",
    "(x) => ({ __proto__: x })",
    "(x) => ({ get a() { return x; } })",
    "((x) => [x]).bind(null)",
  ])("says nothing of %s", (source) => {
    expect(resultOf(source)).toBeUndefined();
  });

  it.each<[string, boolean]>([
    ["(a, b) => ({ n: a.n + b.n, top: Math.max(a.top, b.top), first: a.first })", true],
    ["([n, sum], b) => [n + 1, sum + b]", true],
    ["(a, b) => ({ previous: a })", false],
    ["(a, b) => ({ a })", false],
    ["(a, b) => ({ n: keep(a) })", false],
    ["(a, b) => ({ n: a.method() })", false],
    ["(a, b) => ({ n: a.tag`` })", false],
    ["(a, b) => ({ n: a.n++ })", false],
    ["(a, b) => ({ n: delete a.n })", false],
    ["(a, b) => { ({ n: a.extra } = b); return { n: 1 }; }", false],
    ["(a, b) => ({ later: () => a.n + 1 })", false],
    ["(...both) => ({ n: both[0] })", false],
    ["function (a) { return { n: arguments[0] }; }", false],
    ["() => ({})", false],
  ])("knows whether %s only reads its first argument", (source, onlyReads) => {
    expect(resultOf(source)?.onlyReadsFirst).toBe(onlyReads);
  });
});

it.each<[string, boolean]>([
  ["(row) => row.time", true],
  ["function (row) { return -row.count; }", true],
  ["(row) => row.name.toLowerCase()", true],
  ["(row) => row", false],
  ["(row) => { return row; }", false],
  ["(row) => delete row.time", false],
  ["(row) => row.rank?.()", false],
  ["(row, same = row) => keep(same)", false],
  ["async (row) => row.time", false],
])("callFactsOf knows whether %s, which returns no literal, only reads its argument", (source, onlyReadsFirst) => {
  expect(callFactsOf(new Function(`return ${source}`)())).toEqual({ literal: undefined, onlyReadsFirst });
});
