import { Policy } from '../../../activities/http/policy';
import type { WorkConfig } from '../../../activities/work/built-in';
import type { Config } from './schema';

export function workConfigOf(config: Config, folder: string): Required<WorkConfig> {
  const { workItems = {}, services = {}, commands = {}, http, credentials, soap } = config;
  const web = { ...soap, policy: new Policy(http, credentials), folder };
  return { workItems, services, commands, web, batch: { locations: {}, ...config.batch, folder } };
}
