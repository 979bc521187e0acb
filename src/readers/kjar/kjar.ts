/** Finds the kjars in an archive or a folder: one that is packed, or the Maven projects that would be packed as such. */
import path from 'node:path';
import { Diagnostics } from '../../model/diagnostics';
import type { Files } from '../archive';
import { decodeText } from '../encoding';
import { parseProperties } from '../settings/properties';
import { baseName, type SourceFile } from '../source-file';
import type { XmlElement } from '../xml/element';
import { parseXml } from '../xml/parse';
import { textIn } from '../xml/queries';

export const KMODULE = 'META-INF/kmodule.xml';
export const PROJECT_RESOURCES = 'src/main/resources/';

export interface PomFile extends SourceFile {
  /** The pom at a path from this one's folder, if it came with it. */
  beside?(relativePath: string): PomFile | undefined;
}

export interface Kjar {
  /** Of its archive or folder. */
  name: string;
  /** By their paths in the jar. */
  files: Files;
  /** What diagnostics call a file. */
  nameOf: (path: string) => string;
  pom?: PomFile;
  /** What Maven wrote into the jar when it had worked the pom out. */
  built?: Partial<Record<'groupId' | 'artifactId' | 'version', string>>;
  /** It is a working copy, which may change whatever its version says. */
  isProject: boolean;
}

export function kjarsIn(source: SourceFile, files: Files): Kjar[] {
  const nameOf = (entry: string): string =>
    source.entries ? path.join(source.name, entry) : `${source.name}!/${entry}`;
  const pomAt = (entry: string): PomFile | undefined => {
    const content = files.get(entry);
    const beside = (relative: string): PomFile | undefined => pomAt(pomBeside(entry, relative));
    return content && { name: nameOf(entry), content, beside };
  };
  if (files.has(KMODULE)) {
    const folder = ownMavenFolder(source.name, files);
    const properties = parseProperties(files.get(`${folder}pom.properties`) ?? new Uint8Array());
    const built = Object.fromEntries([...properties].map(([key, { value }]) => [key, value.trim()]));
    const isProject = source.entries !== undefined;
    return [{ name: source.name, files, nameOf, pom: pomAt(`${folder}pom.xml`), built, isProject }];
  }
  return [...files.keys()].flatMap((entry): Kjar[] => {
    if (!`/${entry}`.endsWith(`/${PROJECT_RESOURCES}${KMODULE}`)) return [];
    const top = entry.slice(0, -KMODULE.length);
    const project = top.slice(0, -PROJECT_RESOURCES.length);
    return [
      {
        name: project === '' ? source.name : nameOf(project.slice(0, -1)),
        files: new Map(
          [...files].flatMap(([each, content]) =>
            each.startsWith(top) ? [[each.slice(top.length), content]] : [],
          ),
        ),
        nameOf: (each) => nameOf(top + each),
        pom: pomAt(`${project}pom.xml`),
        isProject: true,
      },
    ];
  });
}

export function pomBeside(pom: string, relativePath: string): string {
  return path.posix.join(
    path.posix.dirname(pom),
    relativePath,
    relativePath.endsWith('.xml') ? '' : 'pom.xml',
  );
}

/** A jar that has others packed into it has their poms too. The top is where a jar that was packed by hand has its own. */
function ownMavenFolder(name: string, files: Files): string {
  const folders = [...files.keys()].flatMap(
    (entry) => /^(META-INF\/maven\/.+\/)pom\.(?:xml|properties)$/.exec(entry)?.[1] ?? [],
  );
  return (
    folders.find((each) => /[<:]packaging>\s*kjar\s*</.test(decodeText(files.get(`${each}pom.xml`) ?? ''))) ??
    folders.find((each) => baseName(name).startsWith(path.posix.basename(each))) ??
    folders[0] ??
    ''
  );
}

/** The ids as they are written: its own, and those of its dependencies. Faults are for whoever reads it in full. */
export function artifactsIn(pom: PomFile | undefined): { own?: string; needed: (string | undefined)[] } {
  const root = pom && parseXml(pom.content, new Diagnostics(pom.name));
  const idOf = (element: XmlElement | undefined): string | undefined => textIn(element?.child('artifactId'));
  return { own: idOf(root), needed: root?.child('dependencies')?.elements.map(idOf) ?? [] };
}

/** Those that none of the others depends on. If they all do, in a circle, the first stands for them. */
export function outermost(kjars: readonly Kjar[]): Kjar[] {
  const ids = kjars.map(({ pom }) => artifactsIn(pom));
  const found = kjars.filter((_, index) => {
    const own = ids[index]?.own;
    return own === undefined || !ids.some(({ needed }, other) => other !== index && needed.includes(own));
  });
  return found.length > 0 ? found : kjars.slice(0, 1);
}
