/** Figures about a whole installation. A client's callers share them for a while, since Temporal rations lists. */
import { setTimeout as delay } from 'node:timers/promises';
import { quoted } from '../../model/diagnostics';
import type { WindowPolicySummary } from '../../windows/machine/view';
import { TokenwayError } from '../errors';
import type { Instances } from '../instances';
import type { Link } from '../link';
import type { Windows } from '../windows/windows';
import { Cached } from './cached';
import { Census, entryOf, type CensusResult } from './census';
import {
  dashboardOf,
  findEndings,
  PERIODS,
  type Dashboard,
  type DashboardPeriod,
  type Endings,
} from './dashboard';
import { Scanner } from './scanner';

export interface DashboardOptions {
  /** By default `day`. */
  period?: DashboardPeriod;
  process?: string;
}

export interface Gauges {
  census: CensusResult;
  /** The deployed processes, and the window policies. Each is absent where no worker has told in time. */
  processes?: string[];
  policies?: WindowPolicySummary[];
}

/** Well within the ten seconds that Prometheus gives a scrape. */
const PATIENCE = 4_000;

function ifAnswered<T>(answer: Promise<T>): Promise<T | undefined> {
  const tolerant = answer.catch((error: unknown) => {
    if (error instanceof TokenwayError) return undefined;
    throw error;
  });
  return Promise.race([tolerant, delay(PATIENCE, undefined, { ref: false })]);
}

export class Statistics {
  private readonly scanner: Scanner;
  private readonly census: Cached<CensusResult>;
  private readonly processes: Cached<string[]>;
  private readonly policies: Cached<WindowPolicySummary[]>;
  private readonly endings = new Map<string, Cached<Endings>>();

  constructor(link: Link, instances: Instances, windows: Windows, deployed: () => Promise<string[]>) {
    this.scanner = new Scanner(link);
    const census = new Census(link, this.scanner, instances);
    this.census = new Cached(() => census.take());
    this.processes = new Cached(deployed);
    this.policies = new Cached(() => windows.list());
  }

  async gauges(): Promise<Gauges> {
    const [census, processes, policies] = await Promise.all([
      this.census.get(),
      ifAnswered(this.processes.get()),
      ifAnswered(this.policies.get()),
    ]);
    return { census, processes, policies };
  }

  async dashboard({ period = 'day', process }: DashboardOptions): Promise<Dashboard> {
    if (!Object.hasOwn(PERIODS, period))
      throw new TokenwayError('invalid', `"period" must be one of ${quoted(Object.keys(PERIODS))}.`);
    const cached = entryOf(this.endings, period, () => new Cached(() => findEndings(this.scanner, period)));
    const [census, endings] = await Promise.all([this.census.get(), cached.get()]);
    const all = dashboardOf(period, census, endings, Date.now());
    return { ...all, items: all.items.filter((item) => item.process === (process ?? item.process)) };
  }
}
