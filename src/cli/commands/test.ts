import { FileError, findFiles } from '../../readers/files';
import { playScenario, type Result } from '../../testing/scenarios/play';
import { IN_MEMORY, type Theatre } from '../../testing/scenarios/stage';
import { loadForClient } from '../../worker/configuration/load';
import { withCleanup } from '../lifetime';
import { print, printError, printJson } from '../output';

export async function test(
  paths: string[],
  options: { config?: string; json?: boolean; temporal?: boolean },
): Promise<void> {
  const files = findFiles(paths, (file) => /\.scenario\.json$/i.test(file));
  if (files.length === 0) throw new FileError(`There is no *.scenario.json in ${paths.join(', ')}.`);
  const { modules } = (await loadForClient(options.config)).config;
  const counts = { passed: 0, failed: 0, skipped: 0 };

  await withCleanup(async (defer) => {
    const theatre = options.temporal ? await openOnTemporal(defer) : IN_MEMORY;
    // Each waits for the one that is `capacity` places before it, and they are reported in order.
    const playing: Promise<Result>[] = [];
    for (const file of files)
      playing.push(
        Promise.resolve(playing.at(-theatre.capacity)).then(() => playScenario(file, theatre, modules)),
      );
    for (const each of playing) {
      const result = await each;
      const verdict =
        result.skipped !== undefined ? 'skipped' : (result.error ?? result.failures) ? 'failed' : 'passed';
      counts[verdict] += 1;
      if (options.json) printJson(result, 0);
      else print(describe(verdict, result));
    }
  });
  if (!options.json)
    print(
      `\n${counts.passed} passed, ${counts.failed} failed${counts.skipped > 0 ? `, ${counts.skipped} skipped` : ''}`,
    );
  process.exitCode = counts.failed > 0 ? 1 : 0;
}

function describe(verdict: string, { file, error, skipped, failures = [] }: Result): string {
  const details = [...failures, error ?? skipped ?? []].flat().flatMap((text) => text.split('\n'));
  return [`${verdict.padEnd(7)} ${file}`, ...details].join('\n        ');
}

/** On the server that TEMPORAL_ADDRESS names, or else on one that lives for this run alone. */
async function openOnTemporal(defer: (cleanup: () => unknown) => void): Promise<Theatre> {
  const [{ createLog }, { installRuntime }, { EmbeddedServer }, { openTemporalTheatre }] = await Promise.all([
    import('../logging'),
    import('../temporal-runtime'),
    import('../../worker/embedded/server'),
    import('../../testing/scenarios/on-temporal'),
  ]);
  const log = createLog(true, 2);
  // A scenario may well expect an activity to fail.
  log.level = 'error';
  installRuntime(log);
  const server = process.env.TEMPORAL_ADDRESS
    ? undefined
    : await EmbeddedServer.start({ port: 0, say: printError });
  defer(() => server?.stop());
  const theatre = await openTemporalTheatre(server?.address, log);
  defer(() => theatre.close());
  return theatre;
}
