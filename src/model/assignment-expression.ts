export const EXPRESSION_HANDLER = 'org.jbpm.identity.assignment.ExpressionAssignmentHandler';

export interface Term {
  kind: 'previous' | 'user' | 'group' | 'swimlane' | 'variable' | 'member';
  name: string;
}

/** Undefined if it is not one. A user is followed by `group(type)`, and a group by `member(role)`. */
export function parseAssignment(expression: string): Term[] | undefined {
  const terms: Term[] = [];
  for (const written of expression.split('-->').map((each) => each.trim())) {
    const [, kind, name = ''] = /^previous$/i.test(written)
      ? ['', 'previous']
      : (/^(user|group|swimlane|variable|member)\s*\((.*)\)$/s.exec(written) ?? []);
    const last = terms.at(-1);
    const fits = last
      ? kind === (last.kind === 'group' ? 'member' : 'group')
      : kind !== undefined && kind !== 'member';
    if (!fits) return undefined;
    terms.push({ kind: kind as Term['kind'], name: name.trim() });
  }
  return terms;
}
