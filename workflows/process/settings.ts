import { proxyLocalActivities } from '@temporalio/workflow';
import { DEFAULT_SETTINGS, type Settings } from '../../src/model/settings';
import type { Activities, LoadedSettings } from '../contract';

const MAX_AGE = 60_000;

const { loadSettings } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '10s',
  summary: 'Read the calendar and the mail templates',
});

/** For a client that runs rules itself, and must know the application's classes as the workers do. */
export async function workerSettings(): Promise<Settings> {
  return (await loadSettings())?.settings ?? DEFAULT_SETTINGS;
}

/**
 * The worker's settings, as this instance last read them. They come through an activity, so that a
 * replay sees what the run saw, and next year's holidays still reach an instance that began this year.
 */
export class SettingsCache {
  private loadedAt = -Infinity;

  constructor(
    private isNeeded: boolean,
    public loaded?: LoadedSettings,
  ) {
    this.isNeeded ||= loaded !== undefined;
  }

  get current(): Settings {
    return this.loaded?.settings ?? DEFAULT_SETTINGS;
  }

  get isStale(): boolean {
    return this.isNeeded && Date.now() - this.loadedAt > MAX_AGE;
  }

  require(): void {
    this.isNeeded = true;
  }

  expire(): void {
    this.loadedAt = -Infinity;
  }

  async refresh(): Promise<void> {
    this.loaded = (await loadSettings(this.loaded?.digest)) ?? this.loaded;
    this.loadedAt = Date.now();
  }
}
