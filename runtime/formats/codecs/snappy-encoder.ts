// Compresses a Snappy block. hyparquet-writer's compressor allocates for each literal, and a page of numbers has one for each value.

const HASH_BITS = 14;
const MAX_DISTANCE = 0xffff;
const MIN_MATCH = 4;
const MAX_COPY = 64;
/** The longest literal whose length fits in its tag. */
const SHORT_LITERAL = 60;

/** Where each hash of four bytes was last seen. */
const positions = new Int32Array(1 << HASH_BITS);

/** These two give the position after what they wrote. */
function putLiteral(input: Uint8Array, from: number, length: number, output: Uint8Array, start: number): number {
  let at = start;
  if (length <= SHORT_LITERAL) {
    output[at++] = (length - 1) << 2;
    for (let i = 0; i < length; i++) output[at + i] = input[from + i];
  } else {
    const lengthBytes = (39 - Math.clz32(length - 1)) >> 3;
    output[at++] = (59 + lengthBytes) << 2;
    for (let i = 0; i < lengthBytes; i++) output[at++] = (length - 1) >>> (8 * i);
    output.set(input.subarray(from, from + length), at);
  }
  return at + length;
}

function putCopy(distance: number, length: number, output: Uint8Array, start: number): number {
  let at = start;
  for (let left = length; left > 0; left -= MAX_COPY) {
    const isShort = left >= MIN_MATCH && left < 12 && distance < 2048;
    output[at++] = isShort ? 1 | ((left - 4) << 2) | ((distance >> 8) << 5) : 2 | ((Math.min(left, MAX_COPY) - 1) << 2);
    output[at++] = distance;
    if (!isShort) output[at++] = distance >> 8;
  }
  return at;
}

/** As an inner loop, this would be compiled by itself on Node.js 24, and deoptimised each time that it ended. */
function endOfMatch(view: DataView, from: number, distance: number, length: number): number {
  let end = from;
  while (end + 4 <= length && view.getInt32(end, true) === view.getInt32(end - distance, true)) end += 4;
  while (end < length && view.getUint8(end) === view.getUint8(end - distance)) end++;
  return end;
}

/** For an input of under 2 GiB. */
export function encodeSnappyBlock(input: Uint8Array): Uint8Array {
  const { length } = input;
  const view = new DataView(input.buffer, input.byteOffset, length);
  // The format's own bound.
  const output = Buffer.allocUnsafe(32 + length + Math.ceil(length / 6));
  let to = 0;
  let rest = length;
  for (; rest >= 0x80; rest >>>= 7) output[to++] = rest | 0x80;
  output[to++] = rest;

  positions.fill(0);
  let done = 0;
  // The step grows with the misses, so that data that does not compress is soon passed over.
  for (let at = 1, misses = 32; at + MIN_MATCH <= length; ) {
    const word = view.getInt32(at, true);
    const hash = Math.imul(word, 0x1e35a7bd) >>> (32 - HASH_BITS);
    const distance = at - positions[hash];
    positions[hash] = at;
    if (distance > MAX_DISTANCE || view.getInt32(at - distance, true) !== word) {
      at += misses++ >> 5;
      continue;
    }
    const end = endOfMatch(view, at + MIN_MATCH, distance, length);
    if (at > done) to = putLiteral(input, done, at - done, output, to);
    to = putCopy(distance, end - at, output, to);
    at = done = end;
    misses = 32;
  }
  if (length > done) to = putLiteral(input, done, length - done, output, to);
  return output.subarray(0, to);
}
