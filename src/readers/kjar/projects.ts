/** A kjar's folder on disk, read as if it were an archive. */
import { existsSync, lstatSync, statSync } from 'node:fs';
import path from 'node:path';
import { Diagnostics } from '../../model/diagnostics';
import { isCompiled } from '../file-kinds';
import { FileError, findFiles, readSourceFile } from '../files';
import type { SourceFile } from '../source-file';
import { parseXml } from '../xml/parse';
import { textIn } from '../xml/queries';
import { MAX_ENTRIES, MAX_UNPACKED_SIZE } from '../zip';
import { KMODULE, pomBeside, PROJECT_RESOURCES } from './kjar';

const MARKER = `/${PROJECT_RESOURCES}${KMODULE}`;

/** The Maven projects in or below the folders, and those of the folders that are an unpacked jar. */
export function findProjects(folders: readonly string[]): string[] {
  const markers = findFiles(folders, (file) => `/${file}`.replaceAll(path.sep, '/').endsWith(MARKER));
  return [
    ...folders.filter((folder) => existsSync(path.join(folder, KMODULE))),
    ...markers
      .map((file) => path.join(file, MARKER.replace(/\/[^/]+/g, '/..')))
      .filter((project) => folders.some((folder) => isInside(project, folder))),
  ];
}

export function isInside(file: string, folder: string): boolean {
  return path.relative(folder, file).split(path.sep)[0] !== '..';
}

/** The folder whose files are the jar's. */
export function topOf(project: string): string {
  return existsSync(path.join(project, KMODULE)) ? project : path.join(project, PROJECT_RESOURCES);
}

export function readProject(folder: string): SourceFile {
  const top = topOf(folder);
  // A link could lead to any file on this machine.
  const files = findFiles([top], (file) => !isCompiled(file) && lstatSync(file).isFile());
  if (
    files.length > MAX_ENTRIES ||
    files.reduce((size, file) => size + statSync(file).size, 0) > MAX_UNPACKED_SIZE
  )
    throw new FileError(
      `Cannot read ${top}: it has more than ${MAX_ENTRIES} files, or more than ${MAX_UNPACKED_SIZE / 1e6} MB.`,
    );
  const entries = new Map(
    files.map((file) => [
      path.relative(folder, file).replaceAll(path.sep, '/'),
      readSourceFile(file).content,
    ]),
  );
  for (let pom = 'pom.xml'; !entries.has(pom) && existsSync(path.join(folder, pom));) {
    const { content } = readSourceFile(path.join(folder, pom));
    entries.set(pom, content);
    const parent = parseXml(content, new Diagnostics(pom))?.child('parent');
    if (parent) pom = pomBeside(pom, textIn(parent.child('relativePath')) ?? '../pom.xml');
  }
  return { name: folder, content: '', entries };
}
