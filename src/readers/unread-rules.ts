import { headOf } from './sniffing';

/** Drools' other kinds of rule file. None is read, and a folder that has one must not seem whole. */
const KINDS: [RegExp, string][] = [
  [/\.(xlsx?|csv)$/i, 'a decision table'],
  [/\.(gdst|scgd|template)$/i, "a file of the workbench's guided editors"],
  [/\.drt$/i, 'a rule template'],
  [/\.pkg$/i, 'a compiled package'],
  [/\.dmn$/i, 'a DMN model'],
];

export function unreadKindOf(name: string): string | undefined {
  return KINDS.find(([suffix]) => suffix.test(name))?.[1];
}

/** Spreadsheets and templates are mostly something else. An `.xlsx` is compressed, so only its name can tell. */
export function isUnreadRuleFile(name: string, content: () => Buffer): boolean {
  if (/\.xls$/i.test(name)) return content().includes('RuleTable');
  if (/\.csv$/i.test(name)) return headOf(content()).includes('RuleTable') || content().includes('RuleTable');
  if (/\.pkg$/i.test(name)) return content().includes('org.drools');
  if (/\.template$/i.test(name)) return headOf(content()).includes('<rule-template');
  return /\.(drl\.xlsx|gdst|scgd|drt|dmn)$/i.test(name);
}
