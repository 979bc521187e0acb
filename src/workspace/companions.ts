/** A file is checked and deployed with those that it cannot do without. */
import path from 'node:path';
import { textOfFile } from '../readers/encoding';
import { treeOnDisk } from '../readers/file-tree';
import type { SourceFile } from '../readers/source-file';
import type { Folder } from './folder';
import { isXml } from './kinds';
import type { FileKind, WorkspaceEntry } from './shapes';

/** What a file of each kind takes from its own folder. */
const BESIDE: Record<FileKind, FileKind[]> = {
  bpmn: ['rules', 'dsl'],
  ruleflow: ['rules', 'dsl'],
  jpdl: [],
  rules: ['rules', 'dsl'],
  dsl: ['rules', 'dsl'],
  'work-definitions': [],
  form: [],
  layout: [],
};

function packageOf({ content }: SourceFile): string | undefined {
  return /^[ \t]*package\s+([\w.]+)/m.exec(textOfFile(content))?.[1];
}

/** In the order of their paths. Work definitions count wherever they are, as they do for the palette. */
export function withCompanions(folder: Folder, own: (SourceFile & { kind: FileKind })[]): SourceFile[] {
  const others = folder.list().entries.filter((entry) => !own.some(({ name }) => name === entry.path));
  const read = ({ path: name }: WorkspaceEntry): SourceFile & { kind: FileKind } => {
    const { kind, bytes } = folder.read(name);
    return { name, kind, content: bytes };
  };
  const beside = (files: typeof own, kindsFor: (kind: FileKind) => FileKind[]): typeof own =>
    others
      .filter((entry) =>
        files.some(
          ({ name, kind }) =>
            path.posix.dirname(name) === path.posix.dirname(entry.path) &&
            kindsFor(kind).some((each) => each === entry.kind),
        ),
      )
      .map(read);

  const near = [...own, ...beside(own, (kind) => BESIDE[kind])];
  // A package is one rule set, and a version that lacked some of its files would lose their rules.
  const packages = new Set(near.flatMap((file) => (file.kind === 'rules' && packageOf(file)) || []));
  const ofPackages = (packages.size > 0 ? others : [])
    .filter(({ kind }) => kind === 'rules')
    .map(read)
    .filter((file) => packages.has(packageOf(file) ?? ''));
  const hasWork = own.some(({ kind }) => kind === 'bpmn' || kind === 'ruleflow');
  const all = [
    ...near,
    ...ofPackages,
    ...beside(ofPackages, () => ['dsl']),
    ...others.filter(({ kind }) => hasWork && kind === 'work-definitions').map(read),
  ];
  // Modules find their files by the tree.
  const sourceOf = ({ name, kind, content }: (typeof all)[number]): SourceFile =>
    isXml(kind) ? { name, content, tree: treeOnDisk(path.join(folder.top, name)) } : { name, content };
  return [...new Map(all.map((file) => [file.name, sourceOf(file)])).values()].sort((a, b) =>
    a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
}
