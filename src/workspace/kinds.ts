/** Which files belong to a workspace. Whatever is not named here cannot be listed, read or written. */
import { TokenwayError } from '../client/errors';
import { headOf, isWorkDefinitionText, xmlDialectOf } from '../readers/sniffing';
import { baseName } from '../readers/source-file';
import { isYamlSource } from '../readers/tosca/dialect';
import type { FileKind } from './shapes';

/** Topologies are left out: they carry the files around them, and run those as programs. */
const BY_NAME: [RegExp, FileKind][] = [
  [/\.(bpmn2?|bpmn20\.xml)$/i, 'bpmn'],
  [/\.jpdl(\.xml)?$|^processdefinition\.xml$/i, 'jpdl'],
  [/\.rfm?$/i, 'ruleflow'],
  [/\.r?(drl|dslr)$/i, 'rules'],
  [/\.dsl$/i, 'dsl'],
  [/\.wid$/i, 'work-definitions'],
  [/\.form\.json$/i, 'form'],
  [/(^|\.)gpd\.xml$/i, 'layout'],
];

export const SUFFIXES = '.bpmn, .bpmn2, .jpdl.xml, .rf, .drl, .dslr, .dsl, .wid or .form.json';

export function kindByName(path: string): FileKind | undefined {
  return BY_NAME.find(([pattern]) => pattern.test(baseName(path)))?.[1];
}

/** Settings and secrets are `.xml` and `.conf` files too, so those must show what they are. */
export function kindOf(path: string, content: () => Buffer): FileKind | undefined {
  const named = kindByName(path);
  if (named || !/\.(xml|conf)$/i.test(path)) return named;
  const head = headOf(content());
  if (/\.xml$/i.test(path)) return xmlDialectOf(head);
  return isWorkDefinitionText(head) ? 'work-definitions' : undefined;
}

/** Readers go by what a file holds, so a harmless name is not enough. */
export function checkContent(name: string, kind: FileKind, content: Buffer): void {
  if (isYamlSource({ name, content }))
    throw new TokenwayError('invalid', 'This text is a TOSCA topology, and a workspace takes none.');
  if (kindOf(name, () => content) !== kind)
    throw new TokenwayError(
      'invalid',
      `Only its content shows that "${name}" is a definition, and this text does not. Mend how it begins.`,
    );
}

export function isXml(kind: FileKind): boolean {
  return kind === 'bpmn' || kind === 'jpdl' || kind === 'ruleflow' || kind === 'layout';
}
