/** What `tokenway check` says of a text that need not have been saved. */
import { Diagnostics, type Position } from '../model/diagnostics';
import { readSources, type ReadOptions } from '../readers';
import { checkFormFiles } from '../readers/forms';
import type { SourceFile } from '../readers/source-file';
import { emptyGroups } from '../readers/together';
import type { XmlElement } from '../readers/xml/element';
import { parseXml } from '../readers/xml/parse';
import { sourceOf, withCompanions } from './companions';
import type { Folder } from './folder';
import { isXml } from './kinds';
import { outlineOf } from './outline';
import type { Checked, FileKind } from './shapes';

/** BPMN's nodes, flows and containers. What else has an id is a part of one of them. */
const BPMN_SHAPE =
  /^(task|process|subProcess|adHocSubProcess|transaction|callActivity|participant|lane|association|dataObjectReference)$|(Task|Event|Gateway|Flow)$/;

function idOf(element: XmlElement, parent: XmlElement, kind: FileKind): string | undefined {
  if (kind === 'bpmn') return BPMN_SHAPE.test(element.name) ? element.attribute('id') : undefined;
  if (kind === 'ruleflow') return parent.name === 'nodes' ? element.attribute('id') : undefined;
  const isNode = /(^|-)(state|node)$|^(decision|fork|join)$/.test(element.name);
  return isNode ? element.attribute('name') : undefined;
}

/** The innermost one that the place is in. */
function elementAt(parent: XmlElement, place: Position, kind: FileKind): string | undefined {
  const isAfter = ({ line, column }: Position): boolean => (line - place.line || column - place.column) > 0;
  const child = parent.elements.findLast(({ at }) => !isAfter(at));
  if (!child || !isAfter(child.source.position(child.contentEnd))) return undefined;
  return elementAt(child, place, kind) ?? idOf(child, parent, kind);
}

function checkLayout({ name, content }: SourceFile): Checked {
  const diagnostics = new Diagnostics(name);
  parseXml(content, diagnostics);
  return { diagnostics: diagnostics.list() };
}

export function check(
  folder: Folder,
  name: string,
  text: string | undefined,
  modules?: ReadOptions['modules'],
): Checked {
  const own = sourceOf(folder, name, text);
  const { kind } = own;
  if (kind === 'layout') return checkLayout(own);
  const sources = withCompanions(folder, [own]);
  if (kind === 'form' && sources.length === 1) return { diagnostics: checkFormFiles(sources, []) };
  const { definitions, diagnostics, windows } = readSources(sources, { modules });
  const compiled = definitions.map(({ definition }) => definition);
  const found = [
    ...diagnostics,
    ...definitions.flatMap((each) => emptyGroups(each, compiled)),
    ...(windows?.check(compiled) ?? []),
  ];
  const root = isXml(kind) ? parseXml(own.content, new Diagnostics(name)) : undefined;
  return {
    diagnostics: [
      ...found
        .filter(({ file }) => file === name)
        .map((each) => ({ ...each, element: root && elementAt(root, each, kind) })),
      ...found.filter(({ file, severity }) => file !== name && severity === 'error'),
    ],
    outline: kind === 'rules' ? outlineOf(name, sources) : undefined,
  };
}
