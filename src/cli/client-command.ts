/** What the commands that talk to Temporal have in common. */
import type { Command } from 'commander';
import type { InstanceFilter, Page } from '../client';
import type { Json, JsonObject } from '../model/json';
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
  group?: string[];
  instance?: string;
  transition?: string;
  processVersion?: number;
  incident?: number;
  priority?: number;
  due?: string;
  timeout?: number;
  var?: JsonObject;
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
      const options = command.opts<T & { json?: boolean }>();
      const { withSession } = await import('./session');
      await withSession({ ...globals(), json: options.json }, (session) =>
        work(session, command.args, options),
      );
    });
  };
}

export function pageText<T>({ items, next }: Page<T>, none: string, format: (items: T[]) => string): string {
  return (
    (items.length > 0 ? format(items) : none) +
    (next === null ? '' : `\n\nThere may be more: add --cursor ${next}`)
  );
}
