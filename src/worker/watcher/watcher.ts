/** Deploys what a RuleAgent's properties name, and then whatever changes there. */
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Deployments } from '../../client/deployments/deployments';
import { faultyFiles } from '../../client/deployments/checks';
import { digestOf } from '../../client/deployments/packing';
import { formatDiagnostic, messageOf } from '../../model/diagnostics';
import type { ReadOptions } from '../../readers';
import { isArchive } from '../../readers/archive';
import { separateKjars } from '../../readers/deployable';
import { baseName, isResource, type SourceFile } from '../../readers/source-file';
import type { Log } from '../log';
import { Memory } from './memory';
import type { AgentProperties } from './properties';
import { sourcesOf, type Source } from './sources';

/** The key of the unit that has all the files which are in no archive, so that processes and their rules go together. */
const LOOSE = '';

export class Watcher {
  private readonly sources: Source[];
  private readonly memory: Memory;
  private readonly stopping = new AbortController();
  /** The units that are known to be deployed as the memory has them. */
  private readonly confirmed = new Set<string>();
  /** A complaint is made when it is new, and not at every poll. */
  private complaints = { before: new Set<string>(), now: new Set<string>() };
  private isSomeSourceDown = false;
  private running = Promise.resolve();

  constructor(
    private readonly properties: AgentProperties,
    private readonly deployments: Pick<Deployments, 'deploy' | 'list'>,
    private readonly log: Log,
    private readonly modules: () => ReadOptions['modules'] = () => [],
  ) {
    this.sources = sourcesOf(properties, modules);
    this.memory = new Memory(properties);
    this.withCache(() => this.memory.load());
  }

  /** Resolves after the first round, with whether all went well in that. */
  async start(): Promise<boolean> {
    const { signal } = this.stopping;
    const { pollSeconds } = this.properties;
    const first = this.poll();
    this.running = first.then(async () => {
      while (
        pollSeconds !== undefined &&
        (await delay(pollSeconds * 1000, true, { signal }).catch(() => false))
      )
        await this.poll();
    });
    return first;
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.running;
  }

  /** One round. It never rejects. */
  async poll(): Promise<boolean> {
    this.complaints = { before: this.complaints.now, now: new Set() };
    this.isSomeSourceDown = false;
    const read = new Map<string, SourceFile[]>();
    for (const source of this.sources) read.set(source.name, await this.read(source));
    const files = [...new Map([...read.values()].flat().map((file) => [file.name, file])).values()];
    const { kjars, others } = separateKjars(files);
    const loose = others.filter((file) => !isArchive(file));
    const units = [...kjars, ...others.filter(isArchive).map((file) => [file])].map(
      (unit) => [unit[0]?.name ?? '', unit] as const,
    );
    for (const [key, unit] of [...units, [LOOSE, loose] as const])
      if (!this.stopping.signal.aborted)
        await this.keepUp(key, unit, read).catch((error: unknown) => this.complain(messageOf(error)));
    return this.complaints.now.size === 0;
  }

  private async read(source: Source): Promise<SourceFile[]> {
    try {
      return await source.read(this.stopping.signal);
    } catch (error) {
      const kept = this.memory.files.get(source.name);
      if (!this.stopping.signal.aborted)
        this.complain(`${messageOf(error)}${kept?.length ? ' What it last gave is used.' : ''}`);
      this.isSomeSourceDown = true;
      return kept ?? [];
    }
  }

  /** A file that is broken is replaced by its last good content, so that it holds no other back. */
  private async keepUp(
    key: string,
    given: readonly SourceFile[],
    read: Map<string, SourceFile[]>,
  ): Promise<void> {
    const good = new Map([...this.memory.files.values()].flat().map((file) => [file.name, file]));
    const replaced = new Set<string>();
    let lacksSome = key === LOOSE && this.isSomeSourceDown;
    for (let unit = given; unit.some(({ name, isOnlyKept }) => !isOnlyKept && !isResource(name));) {
      // Nothing says what the lacking files had, and a version without them would drop their rules.
      if (lacksSome && !this.memory.units.has(key) && (await this.isDeployed(this.properties.name))) return;
      try {
        return await this.deploy(key, unit, read);
      } catch (error) {
        this.complain(messageOf(error));
        const blamed = faultyFiles(error, unit);
        const isUntried = ({ name }: SourceFile): boolean => !replaced.has(name);
        // A module reports a fault of its file at the process that it was reading.
        const faulty = (blamed.some(isUntried) ? blamed : this.readByModules(unit, blamed)).filter(isUntried);
        for (const { name } of faulty) replaced.add(name);
        if (faulty.length === 0) return;
        lacksSome ||= key === LOOSE && faulty.some(({ name }) => !good.has(name));
        unit = unit.flatMap((file) => {
          const earlier = good.get(file.name);
          return !faulty.includes(file) ? file : earlier ? { ...earlier, isOnlyKept: file.isOnlyKept } : [];
        });
      }
    }
  }

  private readByModules(unit: readonly SourceFile[], processes: readonly SourceFile[]): SourceFile[] {
    const names = this.modules()?.flatMap(({ files = [] }) => files) ?? [];
    const folders = processes.map(({ name }) => path.dirname(name));
    return unit.filter(({ name }) => names.includes(baseName(name)) && folders.includes(path.dirname(name)));
  }

  private async deploy(
    key: string,
    unit: readonly SourceFile[],
    read: Map<string, SourceFile[]>,
  ): Promise<void> {
    const { memory, log } = this;
    const digest = digestOf(
      ...unit.flatMap(({ name, content, entries = [] }) => [name, content, ...[...entries].flat()]),
    );
    const last = memory.units.get(key);
    // What was deployed since by other means must not be undone by a restart.
    if (last?.digest === digest && (this.confirmed.has(key) || (await this.isDeployed(last.name))))
      return void this.confirmed.add(key);
    const { id, name, isNew, diagnostics } = await this.deployments.deploy(
      unit,
      key === LOOSE ? { name: this.properties.name } : {},
    );
    for (const warning of isNew ? diagnostics : []) log.warn({}, formatDiagnostic(warning));
    if (isNew) log.info({ deployment: id }, `Deployed ${name} as deployment ${String(id)}.`);
    this.confirmed.add(key);
    memory.units.set(key, { digest, name });
    for (const [source, files] of read) {
      const known = [...unit, ...(memory.files.get(source) ?? [])];
      memory.files.set(
        source,
        files
          .flatMap((file) => known.find((each) => each.name === file.name) ?? [])
          .map(({ isOnlyKept: _, ...file }) => file),
      );
    }
    this.withCache(() => memory.save());
  }

  private async isDeployed(name: string): Promise<boolean> {
    for (let cursor: string | null | undefined; cursor !== null;) {
      const { items, next } = await this.deployments.list({ limit: 1_000, cursor });
      if (items.some((each) => each.name === name)) return true;
      cursor = next;
    }
    return false;
  }

  private withCache(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.complain(`The cache cannot be used: ${messageOf(error)}`);
    }
  }

  private complain(message: string): void {
    const { before, now } = this.complaints;
    if (!before.has(message) && !now.has(message)) this.log.error({ watcher: this.properties.name }, message);
    now.add(message);
  }
}
