/** The `declare` blocks of a rule file, which give the fields of an application's classes. */
import type { RecordType } from '../../model/data';
import type { Diagnostics } from '../../model/diagnostics';
import { simpleName } from '../../model/values';
import { decodeText, positionIn } from '../encoding';

const COMMENT_OR_TEXT = /"(?:[^"\\\n]|\\.)*"|\/\/[^\n]*|\/\*[^]*?\*\/|^[ \t]*#[^\n]*/gm;
const DECLARATION =
  /^\s*declare\s+(?:type\s+|trait\s+)?(?!enum|window|entry-point)([\w.$]+)(?:\s+extends\s+([\w.$]+))?([^]*?)(?:\bend\b(?!\s*:)|$(?![^]))/gm;
const FIELD = /([\w$]+)\s*:\s*([\w.$]+(?:\[\])*)((?:(?![\w$]+\s*:)[^])*)/g;

export type Declared = RecordType & { supertype?: string };

export function readDeclarations(content: Uint8Array | string, diagnostics: Diagnostics): Declared[] {
  const written = typeof content === 'string' ? content : decodeText(content);
  const text = written.replace(COMMENT_OR_TEXT, (found) => found.replace(/[^\n]/g, ' '));
  const rule = /^[ \t]*(rule|query)\b/m.exec(text);
  if (rule) {
    diagnostics.warning(
      'needs-rules',
      positionIn(text, rule.index + rule[0].search(/\S/)),
      'Only the declare blocks of this file are read: this release runs no rules.',
      'Use scripts or work items for what the rules decide.',
    );
  }
  return [...text.matchAll(DECLARATION)].flatMap(
    ({ 0: whole, 1: name = '', 2: supertype, 3: body = '', index }) => {
      if (!whole.endsWith('end'))
        diagnostics.error(
          'script-syntax',
          positionIn(text, index + whole.search(/\S/)),
          `The declaration of ${name} has no end.`,
          'Close it with "end".',
        );
      const fields = [...body.replace(/(@\w+)\s*\([^)]*\)/g, '$1').matchAll(FIELD)].map(
        ([, field = '', type = '', rest = '']) => ({
          name: field,
          type,
          isKey: /@key\b/.test(rest) || undefined,
        }),
      );
      // One with no fields only adds annotations to a class that exists.
      return fields.length > 0 || supertype
        ? { name: simpleName(name), supertype: supertype && simpleName(supertype), fields }
        : [];
    },
  );
}

/** Gives each type the fields of those that it extends, first. */
export function withInheritance(declared: readonly Declared[]): RecordType[] {
  const byName = new Map(declared.map((type) => [type.name, type]));
  return [...byName.values()].map((type) => {
    const line = new Set([type]);
    for (const { supertype = '' } of line) line.add(byName.get(supertype) ?? type);
    return { name: type.name, fields: [...line].reverse().flatMap(({ fields }) => fields) };
  });
}
