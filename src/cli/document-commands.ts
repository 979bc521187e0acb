/** Documents and other stored values, from a shell. */
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Option } from 'commander';
import type { InstanceView, TaskView, TokenwayClient } from '../client';
import { messageOf } from '../model/diagnostics';
import { variablesFromJavaScript } from '../model/plain';
import type { StoredDocument, Versioning } from '../storage';
import type { AddCommand } from './client-command';
import { documentIn } from './options';
import { table } from './output';

interface DocumentOptions {
  task?: boolean;
  name?: string;
  folder?: string;
  contentType?: string;
  versioning?: Versioning;
  documentVersion?: string;
  output?: string;
}

const OF_TASK = ['--task', "the id is a task's"] as const;

function holderOf(
  client: TokenwayClient,
  id: string,
  { task }: DocumentOptions,
): Promise<InstanceView | TaskView> {
  return task ? client.getTask(id) : client.get(id);
}

async function save(document: StoredDocument, output: string | undefined): Promise<string> {
  // The name is its uploader's, and so may neither replace a file nor make a hidden one.
  const file = output ?? document.name.replace(/^\.|[/\\]/g, '_');
  const content = await document.stream();
  await pipeline(content, createWriteStream(file, { flags: output ? 'w' : 'wx' })).catch((error: unknown) => {
    throw new Error(`${file} cannot be written: ${messageOf(error)}. Name a file with --output.`);
  });
  return file;
}

export function addValuesCommand(add: AddCommand): void {
  add<DocumentOptions>(
    'values <instance>',
    'show its variables, with what is stored outside in place of each reference',
    async ({ client, show }, [id = ''], options) => {
      const holder = await holderOf(client, id, options);
      const variables =
        'tasks' in holder ? holder.variables : { ...holder.inputs, ...holder.variables, ...holder.draft };
      const values = variablesFromJavaScript(await client.storage.load(variables));
      const rows = Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)]);
      show(values, () => table(rows) || 'It has no variables.');
    },
  ).option(...OF_TASK);
}

export function addDocumentCommands(add: AddCommand): void {
  add<DocumentOptions>(
    'upload <file>',
    'store a file, and print the reference to put in a variable',
    async ({ client, show }, [file = ''], { json: _, ...options }) => {
      const reference = await client.storage.upload({ ...documentIn(file), ...options });
      show(reference, () => JSON.stringify(reference));
    },
  )
    .option('--name <name>', "its name (default: the file's)")
    .option('--folder <path>', 'such as /claims/2026')
    .option('--content-type <type>', 'its media type (default: what the name suggests)');

  add<DocumentOptions>(
    'update <instance> <variable> <file>',
    "store a file as a new version of a variable's document, and set the variable to it",
    async ({ client, showOutcome }, [id = '', variable = '', file = ''], { versioning }) => {
      const view = await client.get(id);
      const document = await client.storage.download({ ...view, tasks: [] }, variable);
      if (!Object.hasOwn(view.variables, variable)) throw new Error(`${id} has no variable "${variable}".`);
      const { content } = documentIn(file);
      await showOutcome(client.setVariables(id, { [variable]: { ...document, content, versioning } }));
    },
  ).addOption(
    new Option('--versioning <kind>', 'what it makes')
      .choices(['major', 'minor', 'overwrite'])
      .default('major'),
  );

  add<DocumentOptions>(
    'download <instance> <document>',
    'save a document, which is named by its variable or its id',
    async ({ client, show }, [id = '', name = ''], options) => {
      const document = await client.storage.download(
        await holderOf(client, id, options),
        name,
        options.documentVersion,
      );
      const file = await save(document, options.output);
      show({ ...document, file }, () => `Saved version ${document.version} as ${file}.`);
    },
  )
    .option(...OF_TASK)
    .option('--document-version <label>', 'an earlier version, such as 1.0')
    .option('--output <file>', "where to (default: the document's name, in the working folder)");

  add<DocumentOptions>(
    'versions <instance> <document>',
    'list the versions of a document',
    async ({ client, show }, [id = '', name = ''], options) => {
      const items = await (
        await client.storage.download(await holderOf(client, id, options), name)
      ).versions();
      const rows = items.map((each) => [
        each.version,
        each.modifiedAt.toISOString(),
        each.modifiedBy ?? '',
        String(each.size),
        each.name,
      ]);
      show({ items, next: null }, () => table([['VERSION', 'STORED', 'BY', 'BYTES', 'NAME'], ...rows]));
    },
  ).option(...OF_TASK);
}
