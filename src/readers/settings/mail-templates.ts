/** Reads `jbpm.mail.templates.xml`. */
import { MAIL_FIELDS, type MailFields } from '../../model/definition';
import type { Diagnostics } from '../../model/diagnostics';
import type { Settings } from '../../model/settings';
import { hyphenated } from '../jpdl/actions';
import { checkScript } from '../script-checks';
import type { XmlElement } from '../xml/element';
import { parseXml } from '../xml/parse';

export function readMailTemplates(
  content: Uint8Array,
  diagnostics: Diagnostics,
): Pick<Settings, 'mailTemplates' | 'mailVariables'> {
  const root = parseXml(content, diagnostics);
  if (root && root.name !== 'mail-templates')
    diagnostics.error(
      'mail-templates',
      root.at,
      `<${root.name}> is not the root of a file of mail templates.`,
      'That is <mail-templates>.',
    );
  const named = <T>(kind: string, read: (element: XmlElement) => T): Record<string, T> =>
    Object.fromEntries(
      (root?.children(kind) ?? []).map((element) => [element.attribute('name') ?? '', read(element)]),
    );
  return {
    mailVariables: named('variable', (element) => element.attribute('value') ?? ''),
    mailTemplates: named('mail-template', (element) => readTemplate(element, diagnostics)),
  };
}

/** Unlike the text of a mail in a process, a template's keeps its lines. */
function readTemplate(template: XmlElement, diagnostics: Diagnostics): MailFields {
  const fields: MailFields = {};
  for (const field of MAIL_FIELDS) {
    const child = template.child(field, hyphenated(field));
    const source = child?.text.trim() ?? template.attribute(hyphenated(field));
    if (source === undefined) continue;
    const { at } = child ?? template;
    fields[field] = { language: 'el', source, at };
    checkScript(fields[field], diagnostics, (text, offset) =>
      child ? child.source.positionInText(child.contentStart, text, offset) : at,
    );
  }
  return fields;
}
