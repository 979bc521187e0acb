import { TokenwayError } from '../../client/errors';
import { readSourceFile } from '../../readers/files';
import { MAX_PATHS } from '../../simulation/limits';
import { findPaths } from '../../simulation/paths';
import type { Outcome, Paths } from '../../simulation/results';
import { processesIn, Subject } from '../../simulation/subject';
import { numberText } from '../../simulation/wording';
import { loadConfig } from '../../worker/configuration/load';
import { counted, print, printError, printJson } from '../output';

export interface PathsOptions {
  config?: string;
  process?: string;
  limit: number;
  json?: boolean;
}

const ENDINGS: Record<Outcome, string> = {
  completed: '',
  aborted: ' (aborts the instance)',
  stuck: ' (gets stuck)',
  endless: ' (loops for ever)',
};

function textOf({ process, items, names }: Paths): string {
  const lines = items.flatMap(({ nodes, choices, outcome }, index) => [
    `\n${index + 1}. ${choices.join('; ') || 'No choice is made'}${ENDINGS[outcome]}`,
    `   ${nodes.map((id) => names[id]).join(' > ')}`,
  ]);
  return [`${process}: ${counted(items.length, 'path')}`, ...lines].join('\n');
}

export async function paths(file: string, { config, process, limit, json }: PathsOptions): Promise<void> {
  if (limit < 1 || limit > MAX_PATHS)
    throw new TokenwayError('invalid', `--limit must be from 1 to ${numberText(MAX_PATHS)}.`);
  const { modules } = (await loadConfig(config)).config;
  const found = processesIn(readSourceFile(file), process, { modules }).map(({ definition, source }) =>
    findPaths(new Subject(definition, source).outline, limit),
  );
  if (json) printJson(found.flatMap(({ process, items }) => items.map((path) => ({ process, ...path }))));
  else print(found.map(textOf).join('\n\n'));
  for (const { process: name, cutShort, items } of found) {
    const remedy =
      items.length === limit && limit < MAX_PATHS ? ` --limit goes up to ${numberText(MAX_PATHS)}.` : '';
    // Beside JSON, it must not spoil the array.
    if (cutShort !== null) (json ? printError : print)(`${json ? '' : '\n'}${name}: ${cutShort}${remedy}`);
  }
}
