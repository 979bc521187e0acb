/** `kmodule.xml`: which of a kjar's files make up each knowledge base. */
import type { Diagnostics } from '../../model/diagnostics';
import { decodeText } from '../encoding';
import type { XmlElement } from '../xml/element';
import { parseXml } from '../xml/parse';
import { given } from '../xml/queries';
import { KMODULE, type Kjar } from './kjar';
import type { Reports } from './reports';

export interface KnowledgeBase {
  name: string;
  kjar: Kjar;
  isDefault: boolean;
  packages: string[];
  includes: string[];
  sessions: { name: string; isDefault: boolean; isStateful: boolean; element: XmlElement }[];
  /** Absent for the one that a kjar has when it declares none. */
  element?: XmlElement;
  diagnostics: Diagnostics;
}

const DEFAULT_BASE = 'defaultKieBase';

function listIn(text: string): string[] {
  return text.split(',').map((each) => each.trim());
}

export function readKmodule(kjar: Kjar, reports: Reports): KnowledgeBase[] {
  const diagnostics = reports.of(kjar.nameOf(KMODULE));
  const content = kjar.files.get(KMODULE) ?? '';
  // It is often no more than a marker.
  const root = decodeText(content).trim() === '' ? undefined : parseXml(content, diagnostics);
  if (root && root.name !== 'kmodule')
    diagnostics.error('kmodule', root.at, `The root element is <${root.name}>.`, 'It must be <kmodule>.');
  const isDefault = (element: XmlElement): boolean => /^(true|1)$/.test(element.attribute('default') ?? '');
  const bases = (root?.children('kbase') ?? []).map((element, index): KnowledgeBase => ({
    name: given(element, 'name') ?? `(unnamed ${index + 1})`,
    kjar,
    isDefault: isDefault(element),
    packages: listIn(element.attribute('packages') ?? '*'),
    includes: listIn(element.attribute('includes') ?? '').filter(Boolean),
    sessions: element.children('ksession').map((session) => ({
      name: session.attribute('name') ?? '',
      isDefault: isDefault(session),
      isStateful: session.attribute('type') !== 'stateless',
      element: session,
    })),
    element,
    diagnostics,
  }));
  return bases.length > 0
    ? bases
    : [
        {
          name: DEFAULT_BASE,
          kjar,
          isDefault: true,
          packages: ['*'],
          includes: [],
          sessions: [],
          diagnostics,
        },
      ];
}

/**
 * As in Drools: the first pattern that matches decides, `!` leaves out, `a.*` is `a` and all below it, and a plain name
 * also matches the end of a longer one. A file can be in several packages, as a rule file is in its folder's and its own.
 */
export function isInPackages(patterns: readonly string[], packages: readonly string[]): boolean {
  const matches = (pattern: string, name: string): boolean =>
    pattern === '*' ||
    `.${name}`.endsWith(`.${pattern}`) ||
    (pattern.endsWith('.*') && `${name}.`.startsWith(pattern.slice(0, -1)));
  const deciding = patterns.find((pattern) =>
    packages.some((name) => matches(pattern.replace(/^!/, ''), name)),
  );
  return deciding?.startsWith('!') === false;
}
