import { connect } from '../../client';
import { loadConfig } from '../../worker/configuration/load';
import { connectOptionsOf } from '../../worker/configuration/schema';
import { Watchers } from '../../worker/watcher';
import { readAgentProperties } from '../../worker/watcher/properties';
import { untilAskedToStop, withCleanup } from '../lifetime';
import { createLog } from '../logging';

export async function watchSources(
  files: string[],
  options: { config?: string; once?: boolean },
): Promise<void> {
  const polls = files.map(readAgentProperties).some(({ pollSeconds }) => pollSeconds !== undefined);
  const { config, folder } = await loadConfig(options.config);
  const [log, asked] = [createLog(process.stdout.isTTY), untilAskedToStop()];
  await withCleanup(async (defer) => {
    const client = await connect(connectOptionsOf(config, folder));
    defer(() => client.close());
    const watchers = new Watchers(client.deployments, process.cwd(), log, () => config.modules);
    defer(() => watchers.stop());
    const wentWell = await Promise.race([watchers.watch(files), asked]);
    if (polls && !options.once) await asked;
    else if (wentWell === false) process.exitCode = 1;
  });
}
