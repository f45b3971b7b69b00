// A vector of strings has 16 bytes for each: a length, and then up to 12 bytes of text, or a prefix and a pointer.
import duckdb from "@duckdb/node-bindings";

const ENTRY_BYTES = 16;
const INLINE_BYTES = 12;
const POINTER_OFFSET = 8;
const NOT_ASCII = 0x80808080;
/** Well below the longest string that V8 can make. The items of a vector's lists may take more. */
const MAX_TEXT_BYTES = 2 ** 26;
/** No system protects memory in smaller units, so all of a page can be read if any of it can. */
const PAGE_BYTES = 4096;

const pagePointer = new Int32Array(new ArrayBuffer(8));

function follow(pointers: ArrayBuffer, offset: number, length: number): Buffer {
  const { buffer, byteOffset } = duckdb.get_data_from_pointer(pointers, offset, length);
  return Buffer.from(buffer, byteOffset, length);
}

/**
 * Reads the strings of one vector while its chunk lives. Ask only for rows that are not null: the others' pointers lead
 * nowhere. Following a pointer costs as much as copying a page, and a vector's strings lie close together, so each page
 * that holds one is fetched once.
 */
export class StringVector {
  private readonly words: Int32Array;
  private readonly numberToPage = new Map<number, Buffer>();
  private entriesAsText: string | undefined;

  constructor(private readonly entries: Buffer<ArrayBuffer>) {
    this.words = new Int32Array(entries.buffer, entries.byteOffset, entries.length / 4);
  }

  textAt(row: number): string {
    const { words, entries } = this;
    const length = words[4 * row];
    if (length <= INLINE_BYTES) {
      const start = ENTRY_BYTES * row + 4;
      const isAscii = ((words[4 * row + 1] | words[4 * row + 2] | words[4 * row + 3]) & NOT_ASCII) === 0;
      if (!isAscii || entries.length > MAX_TEXT_BYTES) return entries.toString("utf8", start, start + length);
      this.entriesAsText ??= entries.toString("latin1");
      return this.entriesAsText.slice(start, start + length);
    }
    const start = words[4 * row + 2] & (PAGE_BYTES - 1);
    if (start + length > PAGE_BYTES) return this.farBytes(row).toString("utf8");
    return this.pageOf(row).toString("utf8", start, start + length);
  }

  /** A new buffer. */
  bytesAt(row: number): Buffer {
    const [length, start] = [this.words[4 * row], ENTRY_BYTES * row + 4];
    return Buffer.from(length <= INLINE_BYTES ? this.entries.subarray(start, start + length) : this.farBytes(row));
  }

  private farBytes(row: number): Buffer {
    const { buffer, byteOffset } = this.entries;
    return follow(buffer, byteOffset + ENTRY_BYTES * row + POINTER_OFFSET, this.words[4 * row]);
  }

  private pageOf(row: number): Buffer {
    const low = this.words[4 * row + 2] & -PAGE_BYTES;
    const high = this.words[4 * row + 3];
    const number = (high * 2 ** 32 + (low >>> 0)) / PAGE_BYTES;
    let page = this.numberToPage.get(number);
    if (page === undefined) {
      pagePointer.set([low, high]);
      page = follow(pagePointer.buffer, 0, PAGE_BYTES);
      this.numberToPage.set(number, page);
    }
    return page;
  }
}
