import { loadRules, TokenwayError, type LoadOptions, type SessionOptions } from 'tokenway/rules';

export const drl = (content: string, name = 'rules.drl') => ({ name, content });
export const rule = (name: string, when: string, then = '', attributes = '') =>
  `rule "${name}" ${attributes}\nwhen ${when}\nthen ${then}\nend\n`;
export const say = (expression: string) => `System.out.println( ${expression} );`;

/** A session with a clock of its own. `fire` gives what the rules have printed since it was last called. */
export function opened(text: string, options: SessionOptions = {}, load: LoadOptions = {}) {
  const printed: string[] = [];
  const rules = loadRules(drl(text), load);
  const all = { clock: '2026-01-05T09:00:00Z', print: (line: string) => printed.push(line), ...options };
  const session = rules.createSession(all);
  const fire = (...facts: unknown[]) => {
    for (const fact of facts) session.insert(fact);
    session.fire();
    return printed.splice(0);
  };
  return { rules, session, options: all, printed, fire };
}

export function failureOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    if (error instanceof TokenwayError) return error;
    throw error;
  }
  throw new Error('It did not fail.');
}
