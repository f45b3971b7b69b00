import type { AnyNode, ArrowFunctionExpression, FunctionExpression } from "acorn";
import { BoundedCache } from "../../base/bounded-cache.js";
import { usesFastBuiltins } from "../../base/fast-builtins.js";
import type { CallFacts, Literal, LiteralResult } from "../../codec/literal.js";
import { isNativeSource, sourceOf } from "../reflection.js";
import { Bindings, isFunction } from "./bindings.js";
import { childrenOf, type FunctionSyntax, parseFunction, staticKey } from "./parse.js";

/** These bound the code that is generated for a literal. */
const MAX_PARTS = 32;
const MAX_DEPTH = 3;

const UNKNOWN: CallFacts = { literal: undefined, onlyReadsFirst: false };

const sourceToFacts = new BoundedCache<CallFacts>(1024);

/** The first call loads the parser, which a small job should not. */
export function callFactsOf(fn: (...args: never[]) => unknown): CallFacts {
  if (!usesFastBuiltins) return UNKNOWN;
  const source = sourceOf(fn);
  return sourceToFacts.get(source) ?? sourceToFacts.set(source, analyse(source));
}

/**
 * Describes a function whose only way out, besides throwing, is to return one literal. Its results have no getter and no
 * other property, so they can be measured without asking.
 */
export function literalResultOf(fn: (...args: never[]) => unknown): LiteralResult | undefined {
  // A function with no bracket has no literal, and is not worth loading the parser for.
  if (!/[[{]/.test(sourceOf(fn))) return undefined;
  const { literal, onlyReadsFirst } = callFactsOf(fn);
  return literal && { literal, onlyReadsFirst };
}

function analyse(source: string): CallFacts {
  const node = isNativeSource(source) ? undefined : syntaxOf(source);
  if (node === undefined || node.type === "ClassExpression" || node.async || node.generator) return UNKNOWN;
  const returned = node.body.type === "BlockStatement" ? onlyReturned(node.body.body) : node.body;
  return { literal: returned && literalOf(returned, 1), onlyReadsFirst: onlyReadsFirst(node) };
}

/** A library's function may have syntax that the parser lacks. */
function syntaxOf(source: string): FunctionSyntax | undefined {
  try {
    return parseFunction(source).node;
  } catch {
    return undefined;
  }
}

function onlyReturned(statements: readonly AnyNode[]): AnyNode | undefined {
  const last = statements.at(-1);
  const returns = (node: AnyNode): boolean =>
    node.type === "ReturnStatement" || (!isFunction(node) && childrenOf(node).some(returns));
  if (last?.type !== "ReturnStatement" || statements.slice(0, -1).some(returns)) return undefined;
  return last.argument ?? undefined;
}

function literalOf(node: AnyNode, depth: number): Literal | undefined {
  const isArray = node.type === "ArrayExpression";
  const members = isArray ? node.elements : node.type === "ObjectExpression" ? node.properties : undefined;
  if (members === undefined || members.length > MAX_PARTS || depth > MAX_DEPTH) return undefined;
  // A map, since the last of two members with one name wins.
  const parts = new Map<number | string, Literal | undefined>();
  for (const [index, member] of members.entries()) {
    if (member === null || member.type === "SpreadElement") return undefined;
    if (member.type !== "Property") parts.set(index, literalOf(member, depth + 1));
    else {
      const name = staticKey(member.key, member.computed);
      if (name === undefined || name === "__proto__" || member.kind !== "init" || member.method) return undefined;
      parts.set(name, literalOf(member.value, depth + 1));
    }
  }
  return { isArray, parts: [...parts] };
}

/** Under these, a member expression is read, and is never assigned, deleted or called as a method. */
const READERS: ReadonlySet<string> = new Set([
  "ArrayExpression",
  "ArrowFunctionExpression",
  "BinaryExpression",
  "ConditionalExpression",
  "LogicalExpression",
  "MemberExpression",
  "ObjectExpression",
  "ReturnStatement",
  "TemplateLiteral",
  "VariableDeclarator",
]);

function onlyReadsFirst(fn: FunctionExpression | ArrowFunctionExpression): boolean {
  const [first] = fn.params;
  const bindings = new Bindings(fn, new Set());
  const isRead = (node: AnyNode): boolean => {
    const parent = bindings.parentOf(node);
    if (parent?.type === "Property") return READERS.has(bindings.parentOf(parent)?.type ?? "");
    if (parent?.type === "UnaryExpression") return parent.operator !== "delete";
    return parent?.type === "CallExpression" ? parent.callee !== node : READERS.has(parent?.type ?? "");
  };
  const isHarmless = (node: AnyNode): boolean => {
    // A function that is made here could read the argument later.
    if (isFunction(node) || node.type === "ClassBody" || node.type === "WithStatement") return node === fn;
    if (node.type !== "Identifier" || node === first) return true;
    if (node.name === "arguments" || node.name === "eval") return false;
    if (first.type !== "Identifier" || node.name !== first.name) return true;
    const member = bindings.parentOf(node);
    return member?.type === "MemberExpression" && member.object === node && isRead(member);
  };
  return ["Identifier", "ObjectPattern", "ArrayPattern"].includes(first?.type) && bindings.nodes.every(isHarmless);
}
