/** A deployment's files as they are stored: the length of an index, the index, and then each file gzipped by itself. */
import { createHash } from 'node:crypto';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { Diagnostics, type Diagnostic } from '../../model/diagnostics';
import type { Read } from '../../readers';
import { isResource, type SourceFile } from '../../readers/source-file';

const FILES_FORMAT = 1;
const MAX_RESOURCE_SIZE = 5_000_000;
const MAX_RESOURCES_SIZE = 20_000_000;
const MAX_RESOURCES = 2_000;

export interface FileIndex {
  format: number;
  files: {
    /** Absent for a file that was in none. */
    archive?: string;
    path: string;
    size: number;
    sha256: string;
    /** Where it lies after the index. */
    at: number;
    length: number;
  }[];
  /** For each process and rule set, the numbers of the files that it was read from. */
  sources: [process: string, files: number[]][];
}

export interface Packed {
  bytes: Buffer;
  /** Of the files' paths and contents, which the bytes have only as this machine compresses them. */
  digest: string;
  hasResources: boolean;
  diagnostics: Diagnostic[];
}

export function digestOf(...contents: SourceFile['content'][]): string {
  return contents.reduce((hash, content) => hash.update(content), createHash('sha256')).digest('hex');
}

/** Paths are from the folder that all have in common, so that it does not matter where the files were. */
function placesOf(files: readonly SourceFile[]): Pick<FileIndex['files'][number], 'archive' | 'path'>[] {
  const stepsOf = ({ name }: SourceFile): string[] =>
    path.resolve(name.replace(/!\/.*/s, '').replaceAll('\\', '/')).split(path.sep);
  const all = files.filter(({ place }) => !place).map(stepsOf);
  const depth = (all[0] ?? []).findIndex((step, index) =>
    all.some((steps) => steps[index] !== step || index === steps.length - 1),
  );
  return files.map((file) => {
    const [outer, inner] = [stepsOf(file).slice(depth).join('/'), /!\/(.*)/s.exec(file.name)?.[1]];
    return file.place ?? (inner === undefined ? { path: outer } : { archive: outer, path: inner });
  });
}

/** The smallest are kept first, since forms are small and pictures are not. */
function withinLimits(resources: SourceFile[]): { kept: SourceFile[]; diagnostics: Diagnostic[] } {
  let size = 0;
  const sorted = resources.toSorted((a, b) => a.content.length - b.content.length);
  const kept = sorted.filter(
    ({ content: { length } }, index) =>
      index < MAX_RESOURCES && length <= MAX_RESOURCE_SIZE && (size += length) <= MAX_RESOURCES_SIZE,
  );
  const [first, ...others] = sorted.slice(kept.length);
  const diagnostics = new Diagnostics(first?.name ?? '');
  if (first)
    diagnostics.warning(
      'resource-not-kept',
      { line: 1, column: 1 },
      `This file${others.length > 0 ? ` and ${others.length} more that are no smaller are` : ' is'} not kept with the deployment.`,
      `It keeps ${MAX_RESOURCES} such files of up to ${MAX_RESOURCE_SIZE / 1e6} MB each, and ${MAX_RESOURCES_SIZE / 1e6} MB in all.`,
    );
  return { kept, diagnostics: diagnostics.list() };
}

export function packFiles({ definitions, files: all }: Read): Packed {
  const sourcesOf = definitions.map(({ source, companions = [] }) => [source, ...companions]);
  const sources = new Set(sourcesOf.flat());
  const { kept, diagnostics } = withinLimits(all.filter((file) => !sources.has(file)));
  const keyOf = ({ name, place }: SourceFile): string =>
    place ? `${place.archive ?? ''}/${place.path}` : name;
  const files = [...sources, ...kept].sort(
    (a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)),
  );
  const [places, zipped] = [placesOf(files), files.map(({ content }) => gzipSync(content))];
  let end = 0;
  const index: FileIndex = {
    format: FILES_FORMAT,
    files: places.map((place, number) => {
      const [{ content }, { length }] = [files[number] as SourceFile, zipped[number] as Buffer];
      end += length;
      return {
        ...place,
        size: Buffer.byteLength(content),
        sha256: digestOf(content),
        at: end - length,
        length,
      };
    }),
    sources: definitions.map(({ definition }, number) => [
      definition.name,
      (sourcesOf[number] ?? []).map((source) => files.indexOf(source)),
    ]),
  };
  const [header, packedIndex] = [Buffer.alloc(4), gzipSync(JSON.stringify(index))];
  header.writeUInt32BE(packedIndex.length);
  return {
    bytes: Buffer.concat([header, packedIndex, ...zipped]),
    digest: digestOf(JSON.stringify(index.files.map((file) => [file.path, file.sha256]))),
    hasResources: kept.some(({ name }) => isResource(name)),
    diagnostics,
  };
}
