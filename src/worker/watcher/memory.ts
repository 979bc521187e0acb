/** What a watcher has last deployed. With a `localCacheDir`, it outlasts a restart. */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import type { SourceFile } from '../../readers/source-file';
import type { AgentProperties } from './properties';

const CACHE_FORMAT = 1;

const pairs = <T>(value: z.ZodType<T>): z.ZodType<[string, T][]> => z.array(z.tuple([z.string(), value]));
const bytes = z.base64().transform((text) => Buffer.from(text, 'base64'));
const cached = z.object({
  format: z.literal(CACHE_FORMAT),
  files: pairs(
    z.array(
      z.object({
        name: z.string(),
        content: bytes,
        entries: pairs(bytes)
          .transform((entries) => new Map(entries))
          .optional(),
        place: z.object({ path: z.string() }).optional(),
      }),
    ),
  ),
  units: pairs(z.object({ digest: z.string(), name: z.string() })),
});

export class Memory {
  /** By source, the last good content of each of its files. */
  files = new Map<string, SourceFile[]>();
  /** What each unit was when it was last deployed, and what that deployment is called. */
  units = new Map<string, { digest: string; name: string }>();

  private readonly file: string | undefined;

  constructor({ name, cacheFolder }: AgentProperties) {
    this.file = cacheFolder && path.join(cacheFolder, `${encodeURIComponent(name)}.tokenway-cache`);
  }

  load(): void {
    if (this.file === undefined || !existsSync(this.file)) return;
    const { data } = cached.safeParse(JSON.parse(readFileSync(this.file, 'utf8')));
    if (!data) throw new Error(`${this.file} is not in the format of this release.`);
    [this.files, this.units] = [new Map(data.files), new Map(data.units)];
  }

  /** Whole or not at all, since other workers may share the folder. */
  save(): void {
    if (this.file === undefined) return;
    const encoded = (content: SourceFile['content']): string => Buffer.from(content).toString('base64');
    const files = [...this.files].map(([source, all]) => [
      source,
      all.map(({ name, content, entries, place }) => ({
        name,
        content: encoded(content),
        entries: entries && [...entries].map(([entry, each]) => [entry, encoded(each)]),
        place,
      })),
    ]);
    const draft = `${this.file}.${randomUUID()}`;
    mkdirSync(path.dirname(this.file), { recursive: true });
    writeFileSync(draft, JSON.stringify({ format: CACHE_FORMAT, files, units: [...this.units] }), {
      mode: 0o600,
    });
    renameSync(draft, this.file);
  }
}
