import type { Diagram } from '../../diagram';
import { gpdFor } from '../../diagram/drawings/gpd-names';
import { marksOf, MOST_MOVES, pathOf, type Way } from '../../diagram/marks';
import { isRuleSet } from '../../model/rule-set';
import type { SourceFile } from '../../readers/source-file';
import { Cache } from '../cache';
import type { TokenwayClient } from '../client';
import { checkOptions, TokenwayError } from '../errors';
import type { Link } from '../link';
import type { Registry } from '../registry';
import type { TrailLine } from '../trails';
import { countInstances, type ProcessCounts } from './counts';

/** Temporal rations its lists, and any number of people may watch one process. */
const COUNTS_LEASE = 2_000;

/** Pictures of processes, as SVG. The code that draws them is loaded with the first. */
export class Diagrams {
  private readonly cache = new Cache(100);
  private readonly counted = new Cache(100);

  /** @internal It is `client.diagrams`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly client: TokenwayClient,
  ) {}

  /** Without a `version`, it is the one that would start. */
  async ofProcess(process: string, options: { version?: number } = {}): Promise<string> {
    checkOptions(options, ['version']);
    return (await this.deployed(process, options.version)).svg();
  }

  /** With its tokens, its incidents, and the path that it has taken. */
  async ofInstance(id: string): Promise<string> {
    const view = await this.client.get(id);
    const [diagram, path] = await Promise.all([this.deployed(view.process, view.version), this.pathOf(id)]);
    return diagram.svg(marksOf(view, path));
  }

  /** Of files that need not be deployed, nor free of errors. `process` chooses among several. */
  async ofFiles(files: readonly SourceFile[], options: { process?: string } = {}): Promise<string> {
    checkOptions(options, ['process']);
    const { diagramOfFiles } = await import('./of-files');
    return (await diagramOfFiles(files, { ...options, modules: this.link.modules })).svg;
  }

  /** The active instances of each version, by the nodes where they are. An answer stands for two seconds. */
  counts(process: string): Promise<ProcessCounts> {
    return this.counted.get(process, COUNTS_LEASE, async () => {
      const entry = await this.link.call(() => this.registry.recall('find', process, undefined));
      return countInstances(this.link, entry.process);
    });
  }

  private async pathOf(id: string): Promise<Way> {
    const moves: TrailLine[] = [];
    for await (const line of this.client.exportTrails({ instances: [id], kinds: ['node', 'flow'] }))
      if (moves.push(line) >= MOST_MOVES) break;
    return pathOf(moves);
  }

  private async deployed(name: string, wanted: number | undefined): Promise<Diagram> {
    if (isRuleSet(name)) throw new TokenwayError('not-found', 'Rules have no diagram.');
    const { deployments } = this.client;
    const { definition, version } = await this.link.call(() => this.registry.findAny(name, wanted));
    const target = { process: definition.name, version };
    const files = await deployments.files(target);
    const gpd = gpdFor(
      files[0]?.path ?? '',
      files.map(({ path }) => path),
    );
    const key = JSON.stringify([target, files[0]?.sha256, files.find(({ path }) => path === gpd)?.sha256]);
    return this.cache.get(key, Infinity, async () => {
      const { diagramOf } = await import('../../diagram');
      return diagramOf({
        definition,
        source: await deployments.file(target),
        gpd: gpd === undefined ? undefined : await deployments.file(target, gpd),
      });
    });
  }
}
