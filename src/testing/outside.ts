/** The world as a test has it: stubs for classes, and a record of what would have left the process. */
import type { Mailer, MailMessage } from '../../activities/mail';
import type { Handler, Handlers } from '../handlers/handler';
import { mapValues } from '../model/json';

/** Stands in for a class that a test does not care to write. */
export interface Stub {
  /** The transition that a decision or a node's own action takes, or the actor that an assignment gives. */
  returns?: string;
  /** What an action sets. */
  variables?: Record<string, unknown>;
}

export class Observations {
  /** The lines that scripts have written to `System.out`. */
  readonly printed: string[] = [];
  /** The classes of the stubs that were called. */
  readonly calls: string[] = [];
  readonly mail: MailMessage[] = [];
  /** The names of the rules that have fired. */
  readonly fired: string[] = [];

  /** Captures mail. An actor's address is `<actor>@example.com`. */
  readonly mailer: Mailer = {
    from: 'jbpm@noreply',
    bcc: [],
    resolveAddress: (actor) => `${actor}@example.com`,
    send: (message) => this.mail.push(message),
  };

  stubbing(stubs: Readonly<Record<string, Stub>>): Handlers {
    return mapValues(stubs, ({ returns, variables = {} }, className): Handler => (context) => {
      if (context.role.endsWith('-task')) return undefined;
      this.calls.push(className);
      if (context.role !== 'action') return returns;
      for (const [name, value] of Object.entries(variables)) context.setVariable(name, value);
      if (context.isNodeAction) context.leaveNode(returns);
      return undefined;
    });
  }
}
