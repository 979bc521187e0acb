/** A topology's file together with those that it imports. */
import { Diagnostics } from '../../model/diagnostics';
import { baseName, MAX_FILE_SIZE, type SourceFile } from '../source-file';
import { locate } from './files';
import { parseYaml, type Item } from './yaml';

export function templateNameOf(root: Item): string | undefined {
  return (root.get('metadata')?.get('template_name') ?? root.get('template_name'))?.text();
}

/** `- types.yaml`, `- file: types.yaml`, `- name: types.yaml`, or `- name: { file: types.yaml }`. */
function targetOf(entry: Item): Item | undefined {
  if (!entry.isMap) return entry;
  const inner = entry.get('file') ?? entry.get('url') ?? entry.entries()[0]?.[1];
  return inner && targetOf(inner);
}

export class Imports {
  /** The topology's own is the first. */
  readonly roots: Item[];
  /** The imports that are none of the deployment's files. Most are the standard types, which are built in. */
  readonly unfound: string[] = [];
  /** For each imported file, its diagnostics and the topology's import that has led to it. */
  readonly reports: { diagnostics: Diagnostics; via: Item }[] = [];

  private readonly seen: Set<string>;

  /** `catalog` finds another file of the deployment by its template's name, as Alien4Cloud's catalog would. */
  constructor(
    root: Item,
    private readonly catalog: (name: string) => SourceFile | undefined,
  ) {
    this.roots = [root];
    this.seen = new Set([root.diagnostics.file, root.origin.tree?.nameOf(root.origin.tree.path) ?? '']);
    this.follow(root);
  }

  /** By name, from every file. A file's own come before those that it imports. */
  section(name: string): Map<string, Item> {
    return new Map(this.roots.toReversed().flatMap((root) => root.get(name)?.entries() ?? []));
  }

  private follow(root: Item, via?: Item): void {
    for (const entry of root.get('imports')?.items() ?? []) {
      const target = targetOf(entry);
      const written = target?.text();
      if (!target || written === undefined) continue;
      const source = this.find(target, written);
      if (!source) this.unfound.push(written);
      if (!source || this.seen.has(source.name)) continue;
      this.seen.add(source.name);
      const diagnostics = new Diagnostics(source.name);
      this.reports.push({ diagnostics, via: via ?? target });
      const imported = parseYaml(source.content, { diagnostics, tree: source.tree });
      if (!imported) continue;
      this.roots.push(imported);
      this.follow(imported, via ?? target);
    }
  }

  private find(target: Item, written: string): SourceFile | undefined {
    const found = locate(target, written);
    const [file] = found?.tree.list(found.path) ?? [];
    if (!found || file?.path !== found.path || file.size > MAX_FILE_SIZE)
      return this.catalog(written.replace(/:[^:/]*$/, '')) ?? this.catalog(baseName(written));
    const { tree, path } = found;
    return { name: tree.nameOf(path), content: tree.read(path), tree: { ...tree, path } };
  }
}
