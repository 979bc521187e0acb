/** What the commands that talk to Temporal have in common. */
import type { Command } from 'commander';
import type { InstanceFilter, Page, Variables } from '../client';
import type { Json, JsonObject } from '../model/json';
import { assignment, fileAssignment, jsonObject, repeated, whole } from './options';
import type { Session } from './session';

/** The options of all the commands. Each declares those that it takes. */
export interface Options extends InstanceFilter {
  json?: boolean;
  id?: string;
  key?: string;
  signal?: string;
  message?: string;
  data?: Json;
  keep?: number;
  node?: string;
  token?: string;
  actor?: string;
  instance?: string;
  transition?: string;
  processVersion?: number;
  timeout?: number;
  var?: JsonObject;
  file?: Variables;
  variables?: JsonObject;
  results?: JsonObject;
  facts?: Json[];
  globals?: JsonObject;
  ruleSet?: string;
  entryPoint?: string;
  focus?: string;
  type?: string;
}

type Work<T> = (session: Session, args: string[], options: T & { json?: boolean }) => Promise<void>;

export type AddCommand = <T = Options>(usage: string, description: string, work: Work<T>) => Command;

export function commandsOf(program: Command, globals: () => { config?: string }): AddCommand {
  return <T>(usage: string, description: string, work: Work<T>) => {
    const command = program.command(usage).description(description).option('--json', 'print JSON');
    return command.action(async () => {
      const options = command.opts<T & { json?: boolean; as?: string; group?: string[] }>();
      const { json, as, group } = options;
      const { withSession } = await import('./session');
      await withSession({ ...globals(), json, as, group }, (session) => work(session, command.args, options));
    });
  };
}

export function variablesOf(options: Options): Variables {
  return { ...options.variables, ...options.results, ...options.var, ...options.file };
}

export function takingVariables(command: Command, flag = 'variables'): Command {
  return command
    .option('--var <name=value>', 'a variable, as JSON or else as text; repeatable', assignment)
    .option('--file <name=path>', 'a variable that is a document; repeatable', fileAssignment)
    .option(`--${flag} <json>`, 'several, as a JSON object', jsonObject);
}

export function paged(command: Command): Command {
  return command
    .option('--limit <n>', 'at most this many', whole)
    .option('--cursor <text>', 'where the last page ended');
}

/** For a command that changes an instance. */
export function onBehalf(command: Command): Command {
  return command
    .option('--as <user>', 'who does it (default: an administrator)')
    .option(
      '--group <name>',
      "a group that they are in, in place of the identity's; can be repeated",
      repeated,
    )
    .hook('preAction', () => {
      const { as, group } = command.opts<{ as?: string; group?: string[] }>();
      if (group && as === undefined) command.error('error: --group needs --as');
    });
}

export function pageText<T>({ items, next }: Page<T>, none: string, format: (items: T[]) => string): string {
  return (
    (items.length > 0 ? format(items) : none) +
    (next === null ? '' : `\n\nThere may be more: add --cursor ${next}`)
  );
}
