import type { Diagnostics } from '../../model/diagnostics';
import { parseXml } from '../xml/parse';

/** The named values of a `jbpm.cfg.xml`. A bean gives its class. */
export function readJbpmConfiguration(content: Uint8Array, diagnostics: Diagnostics): Record<string, string> {
  const root = parseXml(content, diagnostics);
  if (root && root.name !== 'jbpm-configuration')
    diagnostics.error(
      'jbpm-configuration',
      root.at,
      `<${root.name}> is not the root of a jbpm.cfg.xml.`,
      'That is <jbpm-configuration>.',
    );
  return Object.fromEntries(
    (root?.elements ?? []).flatMap((element): [string, string][] => {
      const name = element.attribute('name');
      const fallback =
        element.name === 'true' || element.name === 'false' ? element.name : element.text.trim();
      return name === undefined
        ? []
        : [[name, element.attribute('value') ?? element.attribute('class') ?? fallback]];
    }),
  );
}
