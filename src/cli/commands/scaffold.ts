import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { settledIn } from '../../maven/settings';
import { readApplication } from '../../moving/application';
import { writeScaffold } from '../../moving/scaffold';
import { FileError } from '../../readers/files';
import { CONFIG_NAMES, loadConfig } from '../../worker/configuration/load';
import { counted, print, printJson, section, shellWord } from '../output';

export async function scaffold(
  paths: string[],
  { out, json, config: given }: { out: string; json?: boolean; config?: string },
): Promise<void> {
  if (statSync(out, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new FileError(`Cannot write to ${out}: it is not a folder.`);
  const file = given ?? CONFIG_NAMES.map((name) => path.join(out, name)).find((each) => existsSync(each));
  const existing = file === undefined ? undefined : { file, ...(await loadConfig(file)) };
  const application = await readApplication(paths, {
    modules: existing?.config.modules,
    maven: existing && settledIn(existing.folder, existing.config.maven),
  });
  const result = await writeScaffold(application, paths, { out, existing });
  if (json) return printJson(result);

  const { written, kept, notes, deploy } = result;
  const config = file ?? path.join(out, 'tokenway.config.ts');
  const option =
    path.resolve(path.dirname(config)) === process.cwd() && given === undefined ? [] : ['--config', config];
  const command = (...words: string[]): string[] => [
    `tokenway ${words.map((word) => (/^[\w./-]+$/.test(word) ? word : shellWord(word))).join(' ')}`,
  ];
  const rows = (lines: string[]): string[][] => lines.map((line) => [line]);
  const scenarios = path.join(out, 'scenarios');
  const lines = [
    ...section('Written:', rows(written)),
    ...section('Left as they are:', rows(kept)),
    ...section('To look at:', rows(notes)),
    ...section('Next:', [
      ...(existsSync(scenarios) ? [command('test', scenarios)] : []),
      command('check', ...option, ...paths),
      ...(deploy.length > 0 ? [command('dev', ...option, ...deploy)] : []),
    ]),
    `\n${counted(written.length, 'file')} written.`,
  ];
  print(lines.join('\n').replace(/^\n/, ''));
}
