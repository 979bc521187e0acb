/** The workflows that hold definitions and files. Each is named by its content, and so never changes. */
import { gunzipSync } from 'node:zlib';
import { DEFINITION_TYPE, definitionId, type StoredDefinition } from '../../../workflows/contract';
import { FILES_TYPE, filesId, type StoredFiles } from '../../../workflows/deployments/contract';
import type { Definition } from '../../model/definition';
import { Cache } from '../cache';
import { unlessClosed } from '../job-workflows';
import { inLanes } from '../lanes';
import type { Link } from '../link';
import { digestOf, type FileIndex } from './packing';

/** In base64 that is under the 512 KiB at which Temporal warns of a payload. */
const PART_SIZE = 384_000;

export function placeFor(packed: Buffer): StoredFiles {
  return { key: digestOf(packed).slice(0, 32), parts: Math.ceil(packed.length / PART_SIZE) };
}

export async function store(
  link: Link,
  definitions: ReadonlyMap<string, Definition>,
  packed: Buffer,
): Promise<void> {
  const { temporal, taskQueue } = link;
  const common = { taskQueue, workflowIdConflictPolicy: 'USE_EXISTING' } as const;
  await inLanes([...definitions], ([digest, definition]) =>
    link.call(() =>
      temporal.workflow.start(DEFINITION_TYPE, {
        ...common,
        workflowId: definitionId(taskQueue, digest),
        args: [{ definition } satisfies StoredDefinition],
        staticSummary: 'Holds a deployed definition. Leave it running.',
        memo: { process: definition.name },
      }),
    ),
  );
  const files = placeFor(packed);
  await inLanes([...Array(files.parts).keys()], (part) =>
    link.call(() =>
      temporal.workflow.start(FILES_TYPE, {
        ...common,
        workflowId: filesId(taskQueue, files, part),
        args: [packed.toString('base64', part * PART_SIZE, (part + 1) * PART_SIZE)],
        staticSummary: "Holds a deployment's files. Leave it running.",
      }),
    ),
  );
}

export async function discardStored(link: Link, workflowIds: readonly string[]): Promise<void> {
  await inLanes(workflowIds, (id) =>
    link.temporal.workflow.getHandle(id).terminate('It was undeployed.').catch(unlessClosed),
  );
}

/** Fetches only the parts that it needs. */
export class FileStore {
  private readonly parts = new Cache(40);

  constructor(private readonly link: Link) {}

  async index(stored: StoredFiles): Promise<FileIndex> {
    const packed = await this.bytes(stored, 4, await this.indexEnd(stored));
    return JSON.parse(gunzipSync(packed).toString()) as FileIndex;
  }

  async content(stored: StoredFiles, { at, length }: FileIndex['files'][number]): Promise<Buffer> {
    const start = (await this.indexEnd(stored)) + at;
    return gunzipSync(await this.bytes(stored, start, start + length));
  }

  private async indexEnd(stored: StoredFiles): Promise<number> {
    return 4 + (await this.part(stored, 0)).readUInt32BE();
  }

  private async bytes(stored: StoredFiles, start: number, end: number): Promise<Buffer> {
    const first = Math.floor(start / PART_SIZE);
    const numbers = Array.from({ length: Math.ceil(end / PART_SIZE) - first }, (_, index) => first + index);
    const parts = await inLanes(numbers, (number) => this.part(stored, number));
    return Buffer.concat(parts).subarray(start - first * PART_SIZE, end - first * PART_SIZE);
  }

  private part(stored: StoredFiles, number: number): Promise<Buffer> {
    const id = filesId(this.link.taskQueue, stored, number);
    return this.parts.get(id, Infinity, async () =>
      Buffer.from(await this.link.temporal.workflow.getHandle(id).query<string>('part'), 'base64'),
    );
  }
}
