/** A file is checked and deployed with those that it cannot do without. */
import path from 'node:path';
import { gpdFor } from '../diagram/drawings/gpd-names';
import { textOfFile } from '../readers/encoding';
import { treeOnDisk } from '../readers/file-tree';
import type { SourceFile } from '../readers/source-file';
import { isYamlSource } from '../readers/tosca/dialect';
import type { Folder } from './folder';
import { isXml } from './kinds';
import type { FileKind } from './shapes';
import { bytesOf } from './text';

type Source = SourceFile & { kind: FileKind };

/** With a `text`, the file as it would be once that is saved. */
export function sourceOf(folder: Folder, name: string, text?: string): Source {
  const { kind, bytes } = folder.read(name);
  return { name, kind, content: text === undefined ? bytes : bytesOf(text, isXml(kind), bytes) };
}

function packageOf({ content }: SourceFile): string | undefined {
  return /^[ \t]*package\s+([\w.]+)/m.exec(textOfFile(content))?.[1];
}

function isBeside(a: SourceFile, b: SourceFile): boolean {
  return path.posix.dirname(a.name) === path.posix.dirname(b.name);
}

/** By the texts alone, since either file may have errors. */
function isFormOf(form: Source, process: Source): boolean {
  const named = /"process"\s*:\s*"([^"]+)"/.exec(textOfFile(form.content))?.[1];
  const tags = textOfFile(process.content).matchAll(/<(?:[\w.-]+:)?process(?:-definition)?\s[^>]*/g);
  const names = [...tags].map(
    ([tag]) =>
      (process.kind === 'jpdl' ? /\sname\s*=\s*(["'])(.*?)\1/ : /\sid\s*=\s*(["'])(.*?)\1/).exec(tag)?.[2],
  );
  const stem = path.posix.basename(process.name).replace(/(\.jpdl|\.bpmn20)?\.\w+$/i, '');
  return named !== undefined && (names.length > 0 ? names : [stem]).some((name) => (name ?? stem) === named);
}

/** Modules find there the files that they declare. A topology could name any, so none gets a tree, whatever it is called. */
function withTree({ top }: Folder, { name, kind, content }: Source): SourceFile {
  const file = { name, content };
  return isXml(kind) && !isYamlSource(file) ? { ...file, tree: treeOnDisk(path.join(top, name)) } : file;
}

export function withLayout(folder: Folder, file: Source): SourceFile[] {
  const layouts = file.kind === 'jpdl' ? folder.list().entries.filter(({ kind }) => kind === 'layout') : [];
  const layout = gpdFor(
    file.name,
    layouts.map((entry) => entry.path),
  );
  return layout === undefined ? [file] : [file, sourceOf(folder, layout)];
}

/** In the order of their paths. */
export function withCompanions(folder: Folder, own: Source[]): SourceFile[] {
  const { entries } = folder.list();
  const files = new Map(own.map((file) => [file.name, file]));
  const having = (...kinds: FileKind[]): Source[] =>
    [...files.values()].filter(({ kind }) => kinds.includes(kind));
  /** Takes each file of these kinds that belongs to one of the `owners`. */
  const take = (
    kinds: FileKind[],
    owners: Source[],
    belongs: (file: Source, owner: Source) => boolean,
  ): void => {
    for (const { path: name, kind } of owners.length > 0 ? entries : []) {
      const file = kinds.some((each) => each === kind) && !files.has(name) && sourceOf(folder, name);
      if (file && owners.some((owner) => belongs(file, owner))) files.set(name, file);
    }
  };
  const isLayoutOf = (layout: Source, process: Source): boolean =>
    gpdFor(process.name, [layout.name]) !== undefined;
  const processes: FileKind[] = ['bpmn', 'jpdl', 'ruleflow'];

  take(processes, having('form'), (process, form) => isFormOf(form, process));
  take(['jpdl'], having('layout'), (process, layout) => isLayoutOf(layout, process));
  take(['form'], having(...processes), isFormOf);
  take(['layout'], having('jpdl'), isLayoutOf);
  take(['work-definitions'], having('bpmn', 'ruleflow'), () => true);
  take(['rules'], having('bpmn', 'ruleflow', 'rules', 'dsl'), isBeside);
  // A package is one rule set, and a version that lacked some of its files would lose their rules.
  take(
    ['rules'],
    having('rules'),
    (file, owner) => packageOf(file) !== undefined && packageOf(file) === packageOf(owner),
  );
  take(['dsl'], having('rules'), isBeside);
  return [...files.values()]
    .map((file) => withTree(folder, file))
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}
