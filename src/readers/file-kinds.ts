/** Which of the files in a folder or an archive are definitions, and which go with those. */
import { isPolicyFile } from './policies/dialect';
import { isObjectDump } from './ruleflow/dialect';
import { headOf, isWorkDefinitionText, rootIn, xmlDialectOf } from './sniffing';
import { hasYamlName, isTosca } from './tosca/dialect';
import { isUnreadRuleFile } from './unread-rules';

/** Undefined if there is no such file. */
export type ReadFile = (name: string) => Buffer | undefined;

const NOTHING = Buffer.alloc(0);

/**
 * Drools' editor saves one process twice: as `.rf`, which people edit, and as `.rfm`, without the drawing.
 * The `.rf` is the one to take, unless only the `.rfm` is in a form that can be read.
 */
function isSpareCopy(file: string, read: ReadFile): boolean {
  const isEdited = /f$/i.test(file);
  const twin = read(isEdited ? `${file}${file.endsWith('F') ? 'M' : 'm'}` : file.slice(0, -1));
  if (!twin) return false;
  const [mine, theirs] = [rootIn(headOf(read(file))), rootIn(headOf(twin))];
  if (isObjectDump(mine.root) !== isObjectDump(theirs.root)) return isObjectDump(mine.root);
  const idIn = (attributes: string): string | undefined => /\sid\s*=\s*(["'])(.*?)\1/.exec(attributes)?.[2];
  return !isEdited && (isObjectDump(mine.root) || idIn(mine.attributes) === idIn(theirs.attributes));
}

export function hasArchiveName(file: string): boolean {
  return /\.(par|csar|kjar)$/i.test(file);
}

/** An application's folders hold much else, so a `.conf`, a `.yaml`, and any `.xml` but the usual names, must show what it is. */
export function isDefinition(name: string, read: ReadFile): boolean {
  if (
    /(\.bpmn2?|\.r?drl|\.dsl|\.r?dslr|\.wid|\.jpdl|\.jpdl\.xml|(^|[\\/])processdefinition\.xml)$/i.test(name)
  )
    return true;
  const content = (): Buffer => read(name) ?? NOTHING;
  if (hasYamlName(name)) return [isTosca, isPolicyFile].some((isOne) => isOne({ name, content: content() }));
  if (/\.conf$/i.test(name)) return isWorkDefinitionText(headOf(content()));
  if (isUnreadRuleFile(name, content)) return true;
  if (/\.rfm?$/i.test(name)) return !isSpareCopy(name, read);
  return /\.xml$/i.test(name) && xmlDialectOf(headOf(content())) !== undefined;
}

/** What only a JVM can use. */
export function isCompiled(name: string): boolean {
  return /\.(class|jar)$|(^|\/)kbase\.cache$/i.test(name);
}
