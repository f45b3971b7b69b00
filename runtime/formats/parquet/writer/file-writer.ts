import { ByteWriter } from "hyparquet-writer";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { packageVersion } from "../../../base/package.js";
import type { Row } from "../../rows.js";
import type { WrittenCodec } from "../page-codecs.js";
import type { ParquetSchema } from "../parquet-type.js";
import { ChunkWriter, type RowGroup } from "./chunk-writer.js";
import { Shredder } from "./shredding.js";
import { MAX_BOUND_BYTES } from "./statistics.js";

/** Spark's `parquet.block.size`, which also counts finished pages as compressed. */
const ROW_GROUP_BYTES = 128 * 1024 * 1024;
const MAGIC = Buffer.from("PAR1");
/** Parquet's Java readers distrust a file's statistics unless its writer is named in this form. */
const CREATED_BY = `firesteel version ${packageVersion()}`;

export interface ParquetWriterOptions {
  /** It has to be prepared: see `prepareCodec`. */
  readonly codec: WrittenCodec;
  /** Whether a field that the schema lacks is an error. By default the schema chooses among a row's fields. */
  readonly refusesOtherFields?: boolean;
  /** Fields that the file's directory holds, which are never refused. */
  readonly partitionBy?: readonly string[];
}

/**
 * Turns rows into the bytes of a Parquet file, with no I/O. Call `flush` when `isFull`, or sooner to free memory.
 *
 * hyparquet-writer supplies the encodings and the footer. Its own writer needs a whole row group as JavaScript values,
 * which limits a group to a few thousand rows.
 */
export class ParquetFileWriter {
  readonly #shredder: Shredder;
  readonly #codec: WrittenCodec;
  readonly #groups: RowGroup[] = [];
  #rows = 0;
  #offset = 0;

  constructor(schema: ParquetSchema, { codec, refusesOtherFields = false, partitionBy = [] }: ParquetWriterOptions) {
    this.#shredder = new Shredder(schema, refusesOtherFields, partitionBy);
    this.#codec = codec;
  }

  /** The memory that the open row group holds, which `flush` frees. */
  get bufferedBytes(): number {
    let bytes = 0;
    for (const chunk of this.#shredder.chunks) bytes += chunk.heldBytes;
    return bytes;
  }

  get isFull(): boolean {
    return this.bufferedBytes >= ROW_GROUP_BYTES;
  }

  /** Throws for a value that does not fit the schema, after which the writer cannot be used. */
  add(row: Row): void {
    const shredder = this.#shredder;
    const { leaves } = shredder;
    if (this.#rows++ === 0) shredder.chunks = leaves.map((leaf) => new ChunkWriter(leaf, this.#codec, leaves.length));
    shredder.add(row);
  }

  /** Ends the open row group, if there is one, and gives the file's next bytes. */
  *flush(): Generator<Uint8Array, void> {
    if (this.#offset === 0) {
      this.#offset = MAGIC.length;
      yield MAGIC;
    }
    if (this.#rows === 0) return;
    const start = this.#offset;
    const columns: RowGroup["columns"] = [];
    let uncompressedBytes = 0n;
    for (const chunk of this.#shredder.chunks.splice(0)) {
      const { pages, metadata } = chunk.finish(this.#offset);
      columns.push({ file_offset: 0n, meta_data: metadata });
      uncompressedBytes += metadata.total_uncompressed_size;
      this.#offset += Number(metadata.total_compressed_size);
      yield* pages;
    }
    this.#groups.push({
      columns,
      num_rows: BigInt(this.#rows),
      total_byte_size: uncompressedBytes,
      file_offset: BigInt(start),
      total_compressed_size: BigInt(this.#offset - start),
    });
    this.#rows = 0;
  }

  /** Gives the rest of the file. */
  *finish(): Generator<Uint8Array, void> {
    yield* this.flush();
    const footer = new ByteWriter();
    const metadata = {
      version: 1,
      created_by: CREATED_BY,
      schema: this.#shredder.elements,
      num_rows: this.#groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.#groups,
      metadata_length: 0,
    };
    writeMetadata(footer, metadata, MAX_BOUND_BYTES);
    footer.appendBytes(MAGIC);
    yield footer.getBytes();
  }
}
