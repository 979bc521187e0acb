import { writeFileSync } from 'node:fs';
import { TokenwayError } from '../../client/errors';
import { messageOf, quoted } from '../../model/diagnostics';
import { readFilesToDeploy } from '../../readers/deployable';
import { FileError } from '../../readers/files';
import { loadForClient } from '../../worker/configuration/load';
import { printError, shellWord } from '../output';

export interface DiagramOptions {
  process?: string;
  processVersion?: number;
  instance?: string;
  output?: string;
  config?: string;
}

async function ofFile(file: string, { process, config }: DiagramOptions): Promise<string> {
  const { diagramOfFiles } = await import('../../client/diagrams/of-files');
  const { modules } = (await loadForClient(config)).config;
  const drawn = await diagramOfFiles(readFilesToDeploy([file]), { process, modules });
  if (drawn.hasErrors)
    printError(`It is drawn as far as it can be read. For its errors: tokenway check ${shellWord(file)}`);
  if (process === undefined && drawn.others.length > 0)
    printError(`This is "${drawn.process}". With --process, it draws ${quoted(drawn.others)}.`);
  return drawn.svg;
}

async function ofDeployed({ process, processVersion, instance, config }: DiagramOptions): Promise<string> {
  const { withSession } = await import('../session');
  let svg = '';
  await withSession({ config }, async ({ client: { diagrams } }) => {
    svg = await (instance === undefined
      ? diagrams.ofProcess(process ?? '', { version: processVersion })
      : diagrams.ofInstance(instance));
  });
  return svg;
}

function objectionTo(
  file: string | undefined,
  { process, processVersion, instance }: DiagramOptions,
): string | undefined {
  if ((file ?? process ?? instance) === undefined)
    return 'Say what to draw: a file, --process NAME or --instance ID.';
  if (instance !== undefined && (file ?? process ?? processVersion) !== undefined)
    return '--instance goes with no file, --process or --process-version.';
  return file !== undefined && processVersion !== undefined ? 'A file has no --process-version.' : undefined;
}

export async function diagram(file: string | undefined, options: DiagramOptions): Promise<void> {
  const objection = objectionTo(file, options);
  if (objection) throw new TokenwayError('invalid', objection);
  const svg = await (file === undefined ? ofDeployed(options) : ofFile(file, options));
  if (options.output === undefined) return void process.stdout.write(svg);
  try {
    writeFileSync(options.output, svg);
  } catch (error) {
    throw new FileError(`Cannot write ${options.output}: ${messageOf(error)}.`);
  }
}
