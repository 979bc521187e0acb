import path from 'node:path';
import type { Deployments } from '../../client/deployments/deployments';
import type { ReadOptions } from '../../readers';
import type { Log } from '../log';
import { readAgentProperties } from './properties';
import { Watcher } from './watcher';

/** The watchers that a configuration asks for. */
export class Watchers {
  private running: Watcher[] = [];

  constructor(
    private readonly deployments: Deployments,
    private readonly folder: string,
    private readonly log: Log,
    private readonly modules: () => ReadOptions['modules'],
  ) {}

  /** Takes the place of those before. Resolves once each has been round, with whether all went well. */
  async watch(files: readonly string[]): Promise<boolean> {
    const properties = files.map((file) => readAgentProperties(path.resolve(this.folder, file)));
    const stopped = this.stop();
    const fresh = (this.running = properties.map(
      (each) => new Watcher(each, this.deployments, this.log, this.modules),
    ));
    await stopped;
    return (await Promise.all(fresh.map((watcher) => watcher.start()))).every(Boolean);
  }

  async stop(): Promise<void> {
    await Promise.all(this.running.map((watcher) => watcher.stop()));
  }
}
