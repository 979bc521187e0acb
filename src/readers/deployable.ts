/** What a deployment takes from disk, and which of that has to be deployed by itself. */
import { lstatSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { ReadOptions } from '.';
import { Diagnostics } from '../model/diagnostics';
import { filesIn, isArchive } from './archive';
import { explained, findFiles, readDefinitionFiles, readSourceFile } from './files';
import { kjarsIn, KMODULE, outermost, type Kjar } from './kjar/kjar';
import { findProjects, isInside, readProject, topOf } from './kjar/projects';
import { isResource, MAX_FILE_SIZE, type SourceFile } from './source-file';

/** Beside a process that is named by itself: its drawing, its picture, its forms and what modules read. */
function resourcesBeside(file: string, ofModules: readonly string[]): string[] {
  if (!/\.(xml|jpdl|bpmn2?|rfm?)$/i.test(file)) return [];
  const [folder, stem] = [path.dirname(file), path.basename(file).replace(/(\.jpdl)?\.\w+$/i, '')];
  const isAlone = stem.toLowerCase() === 'processdefinition';
  const belongs = (name: string): boolean =>
    isAlone ||
    /^(gpd\.xml|forms\.xml)$|\.(form|frm)$|[.-](task)?form\./i.test(name) ||
    [`${stem}.`, `.${stem}.`, `${stem}-`].some((start) => name.startsWith(start));
  return explained(folder, () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) =>
    entry.isFile() && (ofModules.includes(entry.name) || (isResource(entry.name) && belongs(entry.name)))
      ? path.join(folder, entry.name)
      : [],
  );
}

function readKept(file: string): SourceFile {
  return { ...readSourceFile(file), ...(!isResource(file) && { isOnlyKept: true }) };
}

function foldersAmong(paths: readonly string[]): string[] {
  return paths.filter((each) => explained(each, () => statSync(each)).isDirectory());
}

function search(paths: readonly string[]): {
  projects: string[];
  definitions: SourceFile[];
  isLoose: (file: string) => boolean;
} {
  const folders = foldersAmong(paths);
  const projects = findProjects(folders);
  // What is named apart, and would not be packed into the kjar, is meant all the same.
  const isApart = (file: string, project: string): boolean =>
    !isInside(file, topOf(project)) && paths.some((each) => isInside(file, each) && !isInside(project, each));
  const isLoose = (file: string): boolean =>
    projects.every((project) => !isInside(file, project) || isApart(file, project));
  const jars = findFiles(
    folders,
    (file) => /\.jar$/i.test(file) && isLoose(file) && readSourceFile(file).content.includes(KMODULE),
  );
  const definitions = readDefinitionFiles([...paths, ...jars]).filter(({ name }) => isLoose(name));
  return { projects, definitions, isLoose };
}

/** The kjars, and the definitions outside those. */
export function readKjarsAndDefinitions(paths: readonly string[]): SourceFile[] {
  const { projects, definitions } = search(paths);
  return [...projects.map(readProject), ...definitions];
}

/** With the forms, the drawings and the modules' files, which are kept with the definitions. */
export function readFilesToDeploy(
  paths: readonly string[],
  modules: ReadOptions['modules'] = [],
): SourceFile[] {
  const { projects, definitions, isLoose } = search(paths);
  const ofModules = modules.flatMap(({ files = [] }) => files);
  const resources = [
    // A link could lead to any file on this machine.
    ...findFiles(
      foldersAmong(paths),
      (file) => isResource(file) && isLoose(file) && lstatSync(file).isFile(),
    ),
    ...definitions.flatMap(({ name }) => resourcesBeside(name, ofModules)),
  ];
  const byPlace = new Map(resources.map((file) => [path.resolve(file), file]));
  for (const { name } of definitions) byPlace.delete(path.resolve(name));
  return [
    ...projects.map(readProject),
    ...definitions,
    ...(definitions.length > 0 ? [...byPlace.values()].map(readKept) : []),
  ];
}

/** An archive that cannot be read has none, and is refused when it is read for its definitions. */
export function kjarsOf(source: SourceFile): Kjar[] {
  const { name, content, entries } = source;
  const mayHold =
    isArchive(source) && content.length <= MAX_FILE_SIZE && Buffer.from(content).includes('kmodule.xml');
  const files = mayHold ? filesIn(content as Uint8Array, new Diagnostics(name)) : entries;
  return files ? kjarsIn(source, files) : [];
}

/** Each kjar that no other depends on is a deployment, which has those others at hand. */
export function separateKjars(sources: readonly SourceFile[]): {
  kjars: SourceFile[][];
  others: SourceFile[];
} {
  const found = sources.map((source) => ({ source, kjars: kjarsOf(source) }));
  const holders = found.filter(({ kjars }) => kjars.length > 0);
  const roots = outermost(holders.flatMap(({ kjars }) => kjars));
  const isRoot = ({ kjars }: (typeof found)[number]): boolean => kjars.some((kjar) => roots.includes(kjar));
  const atHand = holders.flatMap((each) => (isRoot(each) ? [] : { ...each.source, isOnlyKept: true }));
  return {
    kjars: holders.filter(isRoot).map(({ source }) => [source, ...atHand]),
    others: found.flatMap(({ source, kjars }) => (kjars.length > 0 ? [] : source)),
  };
}
