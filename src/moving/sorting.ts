/** Which of a tree's files belong to kjars, and which stand alone. */
import { statSync } from 'node:fs';
import { kjarsOf } from '../readers/deployable';
import { isDefinition } from '../readers/file-kinds';
import type { Kjar } from '../readers/kjar/kjar';
import { findProjects, readProject } from '../readers/kjar/projects';
import type { SourceFile } from '../readers/source-file';
import type { Kjars } from './kjars';
import type { Tree } from './tree';

/** The jars, and the Maven projects, that have a `kmodule.xml`. */
export function kjarsAmong(paths: readonly string[], { sources }: Tree): Kjar[] {
  const projects = findProjects(paths.filter((each) => statSync(each).isDirectory()));
  return [...projects.map(readProject), ...sources].flatMap(kjarsOf);
}

/** Those that no kjar has read. One that its kjar leaves out is left out here too, unless it is named. */
export function looseSources(
  paths: readonly string[],
  tree: Tree,
  kjars: readonly Kjar[],
  { bases }: Kjars,
): SourceFile[] {
  const files = bases.flatMap(({ read }) => read.files);
  const taken = new Set(files.flatMap(({ name, isOnlyKept }) => (isOnlyKept ? [] : name)));
  const held = new Set(kjars.flatMap(({ files: entries, nameOf }) => [...entries.keys()].map(nameOf)));
  const left = kjars.flatMap(({ files: entries, nameOf }) =>
    [...entries.keys()].flatMap((entry) =>
      !taken.has(nameOf(entry)) &&
      !paths.includes(nameOf(entry)) &&
      isDefinition(entry, (each) => entries.get(each))
        ? nameOf(entry)
        : [],
    ),
  );
  for (const file of left)
    tree.skipped.push({ file, reason: 'no knowledge base of its kjar has its package' });
  return [
    ...tree.sources.filter(
      (each) => !taken.has(each.name) && !left.includes(each.name) && kjarsOf(each).length === 0,
    ),
    ...tree.forms.filter(({ name }) => !held.has(name)),
  ];
}
