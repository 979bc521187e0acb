/** What a file is, as far as its beginning shows. */
import { decodeText } from './encoding';
import { RULEFLOW_NAMESPACE } from './ruleflow/dialect';

/** Enough for a whole licence in a comment, in UTF-16. */
export const HEAD_SIZE = 65_536;

export function headOf(content: Uint8Array | string = ''): string {
  return decodeText(
    typeof content === 'string' ? content.slice(0, HEAD_SIZE) : content.subarray(0, HEAD_SIZE),
  );
}

function withoutComments(head: string): string {
  return head.replace(/<!--[^]*?(-->|$)/g, '');
}

export function rootIn(head: string): { root: string; attributes: string } {
  const [, root = '', attributes = ''] =
    /<(?:[^\s<>:/!?]+:)?([\w.-]+)(?=[\s>/])([^>]*)/.exec(withoutComments(head)) ?? [];
  return { root, attributes };
}

export function xmlDialectOf(head: string): 'jpdl' | 'bpmn' | 'ruleflow' | undefined {
  const { root, attributes } = rootIn(head);
  if (root === 'process') return RULEFLOW_NAMESPACE.test(attributes) ? 'ruleflow' : undefined;
  if (root === 'process-definition') return 'jpdl';
  return root === 'definitions' && withoutComments(head).includes('spec/BPMN/') ? 'bpmn' : undefined;
}

export function isWorkDefinitionText(head: string): boolean {
  const start = head.search(/\[\s*["']name["']\s*:/);
  return start >= 0 && /\bnew\s+[\w.]*DataType\b/.test(head.slice(start));
}
