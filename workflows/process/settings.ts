import { patched, proxyLocalActivities } from '@temporalio/workflow';
import { DEFAULT_SETTINGS, type Settings } from '../../src/model/settings';
import { SETTINGS_PATCH, type Activities, type LoadedSettings } from '../contract';

const MAX_AGE = 60_000;

const { loadSettings } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '10s',
  summary: "Read the worker's settings",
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
  private readonly madeAt = Date.now();
  private loadedAt = -Infinity;

  constructor(
    private isNeeded: boolean,
    public loaded: LoadedSettings | undefined,
    private readonly listenerClasses: () => string[] | undefined,
  ) {
    this.isNeeded ||= loaded !== undefined;
  }

  get current(): Settings {
    return this.loaded?.settings ?? DEFAULT_SETTINGS;
  }

  get isStale(): boolean {
    return this.isNeeded && Date.now() - this.loadedAt > MAX_AGE;
  }

  /**
   * A worker with listeners or routes needs every instance to load its settings. It says so by letting a patch
   * take effect: a no is not in the history and costs nothing, and a yes is, so that a replay agrees with both.
   */
  askWorker(): void {
    this.isNeeded ||= patched(`${SETTINGS_PATCH}${Math.floor((Date.now() - this.madeAt) / MAX_AGE)}`);
  }

  require(): void {
    this.isNeeded = true;
  }

  expire(): void {
    this.loadedAt = -Infinity;
  }

  async refresh(): Promise<void> {
    this.loaded = (await loadSettings(this.loaded?.digest, this.listenerClasses())) ?? this.loaded;
    this.loadedAt = Date.now();
  }
}
