/** Finds the definitions in an application's source tree, among all else that it holds. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isFormFile } from '../forms/form';
import { messageOf } from '../model/diagnostics';
import { isArchive } from '../readers/archive';
import { kjarsOf } from '../readers/deployable';
import { decodeText } from '../readers/encoding';
import { hasArchiveName, isDefinition } from '../readers/file-kinds';
import { findFiles, readDefinitionFiles, readSourceFile } from '../readers/files';
import { HEAD_SIZE, rootIn } from '../readers/sniffing';
import { baseName, type SourceFile } from '../readers/source-file';
import { openZip, ZipError } from '../readers/zip';
import { Originals, rankOf } from './copies';

export interface Skipped {
  file: string;
  reason: string;
}

export interface Tree {
  /** Those in archives are named `app.war!/WEB-INF/classes/order.bpmn`. */
  sources: SourceFile[];
  forms: SourceFile[];
  /** All on disk, but for a build's output. Those of tests come last. */
  files: string[];
  skipped: Skipped[];
}

const MAX_NESTING = 3;
const JAVA_ARCHIVE = /\.(jar|war|ear|sar|esb|zip)$/i;
/** The engines' own jars have samples and tests in them. */
const ENGINE_JAR =
  /^(jbpm|drools|kie|knowledge)-(api|core|compiler|flow|bpmn2|jpdl|identity|internal|workitems|human|persistence|runtime|services|audit)\b/i;
const NEVER_A_DEFINITION =
  /(\.(java|class|js|ts|css|png|jpe?g|gif|pdf|sql|json|properties|bak|orig|old|tmp)|~)$/i;
const MAX_ARCHIVE_SIZE = 200_000_000;

export function isTest(file: string): boolean {
  return /(^|[\\/])src[\\/](java\.)?test[\\/]|Test\.java$/.test(file);
}

/** Empty if it cannot be read, as with a link that leads nowhere. */
export function headOf(file: string): Buffer {
  const head = Buffer.alloc(HEAD_SIZE);
  try {
    if (!statSync(file).isFile()) return head.subarray(0, 0);
    const descriptor = openSync(file, 'r');
    try {
      return head.subarray(0, readSync(descriptor, head));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return head.subarray(0, 0);
  }
}

export function rootOf(content: Buffer): ReturnType<typeof rootIn> {
  return rootIn(decodeText(content.subarray(0, HEAD_SIZE)));
}

/** Whatever the file is called. jPDL 4 counts, so that `check` can say that it does not run. */
function looksLikeProcess(name: string, head: () => Buffer): boolean {
  if (NEVER_A_DEFINITION.test(name)) return false;
  const bytes = head();
  if (!decodeText(bytes.subarray(0, 2_000)).trimStart().startsWith('<')) return false;
  const { root, attributes } = rootOf(bytes);
  return (root === 'process' && attributes.includes('jbpm.org/4')) || isDefinition('any.xml', () => bytes);
}

function isWanted(name: string, read: (name: string) => Buffer | undefined, head: () => Buffer): boolean {
  return isDefinition(name, read) || (!/\.rfm?$/i.test(name) && looksLikeProcess(name, head));
}

function isArchiveName(name: string): boolean {
  return (JAVA_ARCHIVE.test(name) && !ENGINE_JAR.test(baseName(name))) || hasArchiveName(name);
}

function definitionsInside({ name, content }: SourceFile, skipped: Skipped[], depth = 1): SourceFile[] {
  try {
    const entries = new Map(openZip(content as Uint8Array).map((entry) => [entry.path, entry]));
    return [...entries.values()].flatMap((entry) => {
      const inner = (): SourceFile => ({ name: `${name}!/${entry.path}`, content: entry.read() });
      if (/(^|\/)(\.|__MACOSX\/)/.test(entry.path)) return [];
      if (isArchiveName(entry.path))
        return depth < MAX_NESTING ? definitionsInside(inner(), skipped, depth + 1) : [];
      return isWanted(
        entry.path,
        (each) => entries.get(each)?.read(),
        () => entry.read(),
      )
        ? [inner()]
        : [];
    });
  } catch (error) {
    if (!(error instanceof ZipError)) throw error;
    skipped.push({ file: name, reason: `the archive cannot be read: ${messageOf(error)}` });
    return [];
  }
}

/** Whole if it is a kjar, whose modules matter, or if it is named and the readers must say why it has nothing. */
function unpacked(file: string, isNamed: boolean, skipped: Skipped[]): SourceFile[] {
  if (statSync(file).size > MAX_ARCHIVE_SIZE) {
    skipped.push({ file, reason: `an archive of more than ${MAX_ARCHIVE_SIZE / 1e6} MB` });
    return [];
  }
  const archive = readSourceFile(file);
  const inside = definitionsInside(archive, isNamed ? [] : skipped);
  const isKjar = /\.jar$/i.test(file) && kjarsOf(archive).length > 0;
  return isKjar || (inside.length === 0 && isNamed) ? [archive] : inside;
}

/** A file that is named is taken whatever it is. */
export function readTree(paths: readonly string[]): Tree {
  const skipped: Skipped[] = [];
  const files = findFiles(
    paths,
    (file) => statSync(file, { throwIfNoEntry: false })?.isFile() ?? false,
    (file) => skipped.push({ file, reason: "a build's output" }),
  );
  const onDisk = (file: string): Buffer | undefined =>
    statSync(file, { throwIfNoEntry: false })?.isFile() ? readSourceFile(file).content : undefined;
  const isTaken = (file: string): boolean =>
    paths.includes(file) || hasArchiveName(file) || isWanted(file, onDisk, () => headOf(file));
  const found = readDefinitionFiles(files.filter((file) => isTaken(file) && !JAVA_ARCHIVE.test(file)));
  const packed = files
    .filter((file) => JAVA_ARCHIVE.test(file) && (paths.includes(file) || isArchiveName(file)))
    .flatMap((file) => unpacked(file, paths.includes(file), skipped));

  const originals = new Originals();
  const reasonToSkip = (source: SourceFile): string | undefined => {
    const inside = isArchive(source) ? definitionsInside(source, []) : [source];
    const [first, ...others] = inside.map((each) => originals.of(each));
    const isNamed = paths.includes(source.name);
    if (!isNamed && first && others.every(Boolean)) return `a copy of ${first.name}`;
    if (!isNamed && rootOf(Buffer.from(source.content)).root === 'pageflow-definition')
      return 'a Seam pageflow, which steers pages and is no process';
    for (const each of inside) originals.add(each);
    return undefined;
  };
  const all = [...found, ...packed];
  const kept = new Set(all);
  for (const source of all.toSorted(
    (a, b) => rankOf(a) - rankOf(b) || Number(isTest(a.name)) - Number(isTest(b.name)),
  )) {
    const reason = reasonToSkip(source);
    if (reason !== undefined && kept.delete(source)) skipped.push({ file: source.name, reason });
  }
  return {
    sources: [...kept],
    forms: files.filter((file) => isFormFile(file) && !paths.includes(file)).map(readSourceFile),
    files: files.toSorted((a, b) => Number(isTest(a)) - Number(isTest(b))),
    skipped,
  };
}
