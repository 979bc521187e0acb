/** The built-in listener that keeps audit trails in files of JSON lines. */
import { randomBytes } from 'node:crypto';
import { accessSync, constants, mkdirSync } from 'node:fs';
import { mkdir, open } from 'node:fs/promises';
import path from 'node:path';
import type { Listener } from '../handlers/listeners';
import { messageOf } from '../model/diagnostics';
import { ConfigError } from './configuration/schema';

/** Trails have variables in them. */
const MODE = 0o640;

function newWriter(): string {
  return randomBytes(6).toString('hex');
}

/** No two writers share a file, since appends from several machines can overwrite each other. */
class TrailFiles {
  private writer = newWriter();
  private latest: Promise<unknown> = Promise.resolve();
  private waiting: { texts: string[]; written: Promise<void> } | undefined;

  constructor(private readonly folder: string) {}

  /** Resolves once the text is on the disk. What comes during one write goes together in the next. */
  append(text: string): Promise<void> {
    if (!this.waiting) {
      const texts: string[] = [];
      const written = this.latest.then(() => {
        this.waiting = undefined;
        return this.write(texts.join(''));
      });
      this.latest = written.catch(() => undefined);
      this.waiting = { texts, written };
    }
    this.waiting.texts.push(text);
    return this.waiting.written;
  }

  /** The file is opened each time, so that it can be moved away. */
  private async write(text: string): Promise<void> {
    const day = new Date().toISOString().slice(0, 10);
    await mkdir(this.folder, { recursive: true });
    const file = await open(path.join(this.folder, `trail-${day}-${this.writer}.jsonl`), 'a', MODE);
    try {
      const { size } = await file.stat();
      try {
        await file.appendFile(text);
        await file.datasync();
      } catch (error) {
        // Half a line must not run into the next.
        await file.truncate(size).catch(() => (this.writer = newWriter()));
        throw error;
      }
    } finally {
      await file.close();
    }
  }
}

export function trailExporter(folder: string): Listener {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new ConfigError(`The "audit.folder" ${folder} cannot be written to: ${messageOf(error)}.`);
  }
  const files = new TrailFiles(folder);
  return { onTrail: (records) => files.append(records.map((each) => `${JSON.stringify(each)}\n`).join('')) };
}
