import type { ParquetType as PhysicalType } from "hyparquet";
import type { SchemaElement } from "hyparquet-writer";
import type { writeMetadata } from "hyparquet-writer/src/metadata.js";
import type { WrittenCodec } from "../page-codecs.js";
import { cannotWrite } from "../parquet-type.js";
import { Dictionary, repeatsEnough } from "./dictionary.js";
import {
  dataPage,
  dictionaryPage,
  type EncodedPage,
  encodeIndexes,
  encodeLevels,
  type ValueEncoding,
} from "./page-encoding.js";
import { PlainValues } from "./plain-values.js";
import type { Stored } from "./scalars.js";
import { ChunkStatistics } from "./statistics.js";

/** A page ends at the first row after either limit, as Spark's do. */
const PAGE_BYTES = 1024 * 1024;
const PAGE_VALUES = 20_000;
/** An open page is neither indexed nor compressed, so a wide table has smaller ones, which leaves room in its row groups. */
const OPEN_PAGES_BYTES = 32 * 2 ** 20;
const MIN_PAGE_BYTES = 8 * 1024;
/** The most that one row can put into one column, since a page never ends inside a row. */
const MAX_PAGE_BYTES = 2 ** 30;

export type RowGroup = Parameters<typeof writeMetadata>[1]["row_groups"][number];
type ColumnMetaData = NonNullable<RowGroup["columns"][number]["meta_data"]>;

export interface LeafColumn {
  readonly element: SchemaElement & { readonly type: PhysicalType };
  readonly path: readonly string[];
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

/** Writes one column of one row group. It holds finished pages compressed, and the open page as bytes. */
export class ChunkWriter {
  readonly #statistics: ChunkStatistics;
  readonly #dictionary: Dictionary;
  /** A byte for each level. */
  readonly #definitions = new PlainValues("BOOLEAN");
  readonly #repetitions = new PlainValues("BOOLEAN");
  readonly #pageBytes: number;
  readonly #values: PlainValues;
  readonly #pages: (EncodedPage & { readonly encoding: ValueEncoding })[] = [];
  /** Once false, it stays so for the rest of the chunk. */
  #usesDictionary: boolean;
  #hasIndexedPage = false;
  #pageNulls = 0;
  #storedBytes = 0;
  #count = 0;

  constructor(
    private readonly column: LeafColumn,
    private readonly codec: WrittenCodec,
    columnsInFile: number,
  ) {
    this.#pageBytes = Math.max(MIN_PAGE_BYTES, Math.min(PAGE_BYTES, Math.floor(OPEN_PAGES_BYTES / columnsInFile)));
    const { type, converted_type: kind } = column.element;
    this.#statistics = new ChunkStatistics(column.element);
    this.#dictionary = new Dictionary(type);
    this.#values = new PlainValues(type);
    this.#usesDictionary = type !== "BOOLEAN" && (type !== "BYTE_ARRAY" || kind === "UTF8");
  }

  get heldBytes(): number {
    const levels = this.#definitions.bytes.length + this.#repetitions.bytes.length;
    return this.#storedBytes + levels + this.#values.bytes.length + this.#dictionary.heldBytes;
  }

  addNull(repetition: number, definition: number): void {
    this.#addLevels(repetition, definition);
    this.#pageNulls++;
  }

  add(value: Stored, repetition: number): void {
    this.#addLevels(repetition, this.column.maxDefinition);
    this.#values.append(value);
  }

  /** The chunk's pages, and its entry for the footer. `offset` is where in the file it starts. */
  finish(offset: number): { pages: Uint8Array[]; metadata: ColumnMetaData } {
    this.#endPage();
    const { values, size } = this.#dictionary;
    const dictionary = this.#hasIndexedPage ? [dictionaryPage(values.encoded(), size, this.codec)] : [];
    const pages = [...dictionary, ...this.#pages];
    const encodings = [...new Set(this.#pages.map(({ encoding }) => encoding))];
    const metadata: ColumnMetaData = {
      type: this.column.element.type,
      path_in_schema: [...this.column.path],
      codec: this.codec,
      encodings: [...new Set(["PLAIN", "RLE", ...encodings] as const)],
      num_values: BigInt(this.#count),
      total_compressed_size: BigInt(pages.reduce((sum, page) => sum + page.bytes.length, 0)),
      total_uncompressed_size: BigInt(pages.reduce((sum, page) => sum + page.uncompressedBytes, 0)),
      dictionary_page_offset: this.#hasIndexedPage ? BigInt(offset) : undefined,
      data_page_offset: BigInt(offset + (dictionary[0]?.bytes.length ?? 0)),
      statistics: this.#statistics.result(),
      // Readers filter by the dictionary only if these show that every data page uses it.
      encoding_stats: [
        ...dictionary.map(() => ({ page_type: "DICTIONARY_PAGE", encoding: "PLAIN", count: 1 }) as const),
        ...encodings.map((encoding) => {
          const count = this.#pages.filter((page) => page.encoding === encoding).length;
          return { page_type: "DATA_PAGE", encoding, count } as const;
        }),
      ],
    };
    return { pages: pages.map(({ bytes }) => bytes), metadata };
  }

  #addLevels(repetition: number, definition: number): void {
    const bytes = this.#values.length;
    if (repetition === 0 && (bytes >= this.#pageBytes || this.#definitions.length >= PAGE_VALUES)) this.#endPage();
    else if (bytes > MAX_PAGE_BYTES) {
      throw cannotWrite(this.column.path.join("."), "one record has over 1 GiB in it", "Split it with flatMap.");
    }
    this.#definitions.appendByte(definition);
    if (this.column.maxRepetition > 0) this.#repetitions.appendByte(repetition);
  }

  /** Undefined if the open page is to be PLAIN: the first page with values shows whether a dictionary is worth having. */
  #encodedIndexes(): Uint8Array | undefined {
    const [dictionary, values] = [this.#dictionary, this.#values];
    if (!this.#usesDictionary || (values.length === 0 && !this.#hasIndexedPage)) return undefined;
    const knownBytes = dictionary.values.length;
    const count = this.#definitions.length - this.#pageNulls;
    const indexes = this.#hasIndexedPage || repeatsEnough(values) ? dictionary.indexesOf(values, count) : undefined;
    this.#usesDictionary = indexes !== undefined;
    if (indexes === undefined) return undefined;
    this.#hasIndexedPage = true;
    this.#statistics.addAll(dictionary.values, knownBytes);
    return encodeIndexes(indexes, dictionary.size);
  }

  #endPage(): void {
    const indexes = this.#encodedIndexes();
    if (indexes === undefined) this.#statistics.addAll(this.#values, 0);
    this.#statistics.nulls += this.#pageNulls;
    const body = Buffer.concat([
      encodeLevels(this.#repetitions.used, this.column.maxRepetition),
      encodeLevels(this.#definitions.used, this.column.maxDefinition),
      indexes ?? this.#values.encoded(),
    ]);
    const encoding = indexes ? "RLE_DICTIONARY" : "PLAIN";
    const page = dataPage(body, this.#definitions.length, encoding, this.codec);
    this.#pages.push({ ...page, encoding });
    this.#storedBytes += page.bytes.length;
    this.#count += this.#definitions.length;
    this.#definitions.length = this.#repetitions.length = this.#values.length = this.#pageNulls = 0;
  }
}
