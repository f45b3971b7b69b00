// V8 leaves JavaScript for each `split`. For a separator of one character the loop below takes 115 ns on a short CSV line
// against 200, and 160 on a line of prose against 550.
import { numberOf } from "./plain-decimal.js";

const { indexOf, slice, split } = String.prototype;
const { map } = Array.prototype;
const NativeNumber = Number;

/** The methods that a function may call on its text before it splits it. */
export const TEXT_METHODS = ["trim", "toLowerCase", "toUpperCase"] as const;

/** Whether each `split` of a function's argument is followed by `map`, or none of them need be. */
export type SplitUse = "split" | "splitAndMap";

/**
 * Stands in for a string, as the argument of a function that does nothing with it but split it. Each method gives what
 * the string's own would, and calls that one unless it is the built-in and the case is plain.
 */
export function splittable(value: unknown, use: SplitUse): unknown {
  return typeof value === "string" ? new SplittableText(value, use) : value;
}

class SplittableText implements Record<(typeof TEXT_METHODS)[number], () => unknown> {
  constructor(
    private readonly text: string,
    private readonly use: SplitUse,
  ) {}

  trim(): unknown {
    return splittable(this.text.trim(), this.use);
  }

  toLowerCase(): unknown {
    return splittable(this.text.toLowerCase(), this.use);
  }

  toUpperCase(): unknown {
    return splittable(this.text.toUpperCase(), this.use);
  }

  /** @param separator One character. */
  split(separator: string): unknown {
    const { text } = this;
    const isBuiltIn = text.split === split && text.indexOf === indexOf && text.slice === slice;
    if (!isBuiltIn || (separator as { [Symbol.split]?: unknown })[Symbol.split] !== undefined)
      return text.split(separator);
    const parts = splitAt(text, separator);
    return this.use === "split" ? parts : new MappableParts(parts);
  }
}

/** Up to four parts go into an array of their exact size. One that grows takes room for 17. */
function splitAt(text: string, separator: string): string[] {
  const a = text.indexOf(separator);
  if (a < 0) return [text];
  const b = text.indexOf(separator, a + 1);
  const first = text.slice(0, a);
  const second = text.slice(a + 1, b < 0 ? text.length : b);
  if (b < 0) return [first, second];
  const c = text.indexOf(separator, b + 1);
  const third = text.slice(b + 1, c < 0 ? text.length : c);
  if (c < 0) return [first, second, third];
  let end = text.indexOf(separator, c + 1);
  const parts = [first, second, third, text.slice(c + 1, end < 0 ? text.length : end)];
  while (end >= 0) {
    const start = end + 1;
    end = text.indexOf(separator, start);
    parts[parts.length] = text.slice(start, end < 0 ? text.length : end);
  }
  return parts;
}

/** The result of a `split`, for `.map(Number)`. */
class MappableParts {
  constructor(private readonly parts: string[]) {}

  map(convert: (part: string) => unknown): unknown {
    const { parts } = this;
    // V8 inlines `map` only with a callback that is written in place.
    return convert === NativeNumber && parts.map === map ? parts.map((part) => numberOf(part)) : parts.map(convert);
  }
}
