/** What a file is, as far as its beginning shows. */
import { RULEFLOW_NAMESPACE } from './ruleflow/dialect';

function withoutComments(head: string): string {
  return head.replace(/<!--[^]*?-->/g, '');
}

export function rootIn(head: string): { root: string; attributes: string } {
  const [, root = '', attributes = ''] =
    /<(?:[\w.-]+:)?([\w.-]+)(?=[\s>/])([^>]*)/.exec(withoutComments(head)) ?? [];
  return { root, attributes };
}

export function xmlDialectOf(head: string): 'jpdl' | 'bpmn' | 'ruleflow' | undefined {
  const { root, attributes } = rootIn(head);
  if (root === 'process') return RULEFLOW_NAMESPACE.test(attributes) ? 'ruleflow' : undefined;
  if (root === 'process-definition') return 'jpdl';
  return root === 'definitions' && withoutComments(head).includes('spec/BPMN/') ? 'bpmn' : undefined;
}

export function isWorkDefinitionText(head: string): boolean {
  return /\[\s*["']name["']\s*:[^]*\bnew\s+[\w.]*DataType\b/.test(head);
}
