/**
 * Reads a zip file that nobody has vouched for. The libraries that can do so without waiting believe what an entry says
 * of its size, and do not test its checksum.
 */
import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import { decode } from './encoding';

export const MAX_ENTRIES = 10_000;
export const MAX_UNPACKED_SIZE = 100_000_000;
export const MAX_RATIO = 100;
/** Up to this size, the ratio does not matter. */
const HARMLESS_SIZE = 5_000_000;

const SIGNATURE = { end: 0x06054b50, locator64: 0x07064b50, listed: 0x02014b50, local: 0x04034b50 };
/** In place of a number that is given in 64 bits elsewhere. */
const ELSEWHERE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export interface ZipEntry {
  /** From the top, with `/`. */
  path: string;
  size: number;
  checksum: number;
  read(): Buffer;
}

export class ZipError extends Error {
  constructor(
    message: string,
    readonly isTooLarge = false,
  ) {
    super(message);
  }
}

/** Its files. Nothing is unpacked until one is read. */
export function openZip(content: Uint8Array): ZipEntry[] {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const entries = damagedIfOutside(() => listEntries(bytes));
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (size > MAX_UNPACKED_SIZE)
    throw new ZipError(`it unpacks to more than ${MAX_UNPACKED_SIZE / 1e6} MB`, true);
  if (size > HARMLESS_SIZE && size > MAX_RATIO * bytes.length)
    throw new ZipError(`it unpacks to more than ${MAX_RATIO} times its size`, true);
  return entries;
}

function damagedIfOutside<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ZipError ? error : new ZipError('its list of entries is damaged');
  }
}

function findDirectory(bytes: Buffer): { count: number; start: number } {
  // A comment of up to 64 KiB may follow the last record. One that ends sooner is that of an archive inside this one.
  for (let end = bytes.length - 22; end >= Math.max(bytes.length - 22 - 0xffff, 0); end--) {
    if (bytes.readUInt32LE(end) !== SIGNATURE.end || end + 22 + bytes.readUInt16LE(end + 20) > bytes.length)
      continue;
    if (end >= 20 && bytes.readUInt32LE(end - 20) === SIGNATURE.locator64) {
      const end64 = readLong(bytes, end - 12);
      return { count: readLong(bytes, end64 + 32), start: readLong(bytes, end64 + 48) };
    }
    const start = bytes.readUInt32LE(end + 16);
    if (start + bytes.readUInt32LE(end + 12) === end) return { count: bytes.readUInt16LE(end + 10), start };
  }
  throw new ZipError('it is cut off, or is no zip file');
}

function readLong(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

function listEntries(bytes: Buffer): ZipEntry[] {
  const { count, start } = findDirectory(bytes);
  if (count > MAX_ENTRIES)
    throw new ZipError(`it has more than ${MAX_ENTRIES.toLocaleString('en')} entries`, true);
  const entries: ZipEntry[] = [];
  for (let index = 0, at = start; index < count; index++) {
    if (bytes.readUInt32LE(at) !== SIGNATURE.listed) throw new ZipError('its list of entries is damaged');
    const extraAt = at + 46 + bytes.readUInt16LE(at + 28);
    const extra = bytes.subarray(extraAt, extraAt + bytes.readUInt16LE(at + 30));
    const name = nameIn(bytes.subarray(at + 46, extraAt));
    const [size = 0, packedSize = 0, offset = 0] = widened(
      [24, 20, 42].map((field) => bytes.readUInt32LE(at + field)),
      extra,
    );
    const [isEncrypted, method] = [(bytes.readUInt16LE(at + 8) & 1) === 1, bytes.readUInt16LE(at + 10)];
    const entry = { path: pathInside(name), size, checksum: bytes.readUInt32LE(at + 16) };
    const read = (): Buffer => {
      if (isEncrypted) throw new ZipError(`the entry "${name}" is encrypted`);
      if (method !== STORED && method !== DEFLATED)
        throw new ZipError(`the entry "${name}" is packed by a method other than deflate`);
      const content = unpack(bytes, { offset, packedSize, size, method });
      if (content?.length !== size || crc32(content) !== entry.checksum)
        throw new ZipError(`the entry "${name}" does not have the size and the checksum that it states`);
      return content;
    };
    if (!/[\\/]$/.test(name)) entries.push({ ...entry, read });
    at = extraAt + extra.length + bytes.readUInt16LE(at + 32);
  }
  return entries;
}

/** Windows writes names in its own code page, which the format takes for 437. No two names come out the same in that. */
function nameIn(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : decode(bytes, 'cp437').text;
}

/** Zip64 has the numbers that did not fit in its extra field, in the same order. */
function widened(numbers: number[], extra: Buffer): number[] {
  if (!numbers.includes(ELSEWHERE)) return numbers;
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return numbers.map((number) => (number === ELSEWHERE ? readLong(extra, (at += 8)) : number));
}

function pathInside(name: string): string {
  const normal = path.posix.normalize(name.replaceAll('\\', '/'));
  if (/^(\/|[a-z]:|\.\.(\/|$))|\0/i.test(normal))
    throw new ZipError(`the entry ${JSON.stringify(name)} leads out of the archive's folder`);
  return normal;
}

function unpack(
  bytes: Buffer,
  { offset, packedSize, size, method }: Record<'offset' | 'packedSize' | 'size' | 'method', number>,
): Buffer | undefined {
  // Deflate adds little to what it cannot shrink. Many small entries must not each be given the whole archive to chew.
  if (packedSize > 2 * size + 1_000) return undefined;
  try {
    if (bytes.readUInt32LE(offset) !== SIGNATURE.local) return undefined;
    const start = offset + 30 + bytes.readUInt16LE(offset + 26) + bytes.readUInt16LE(offset + 28);
    const packed = bytes.subarray(start, start + packedSize);
    return method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
  } catch {
    return undefined;
  }
}
