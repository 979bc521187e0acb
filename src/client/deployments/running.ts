/** A deployment's instances and its shared rule session, of which the catalog knows nothing. */
import { workflowTypeOf, type ProcessInput } from '../../../workflows/contract';
import type { Affected } from '../../../workflows/deployments/contract';
import { ACTIVE } from '../../../workflows/search-index';
import { quoted } from '../../model/diagnostics';
import { RULE_SET_PREFIX, titleOf } from '../../model/rule-set';
import { TokenwayError } from '../errors';
import { listInstances, type InstanceFilter } from '../instance-list';
import type { Instances } from '../instances';
import type { Link } from '../link';
import type { Registry } from '../registry';
import type { Deployment } from './types';

export async function checkUnused(link: Link, { versions, sessions = [] }: Affected): Promise<void> {
  for (const process of new Set(versions.map((each) => each.process))) {
    const going = versions.flatMap((each) => (each.process === process ? each.version : []));
    for (let cursor: string | null | undefined; cursor !== null;) {
      const filter: InstanceFilter = { process, state: 'active', limit: 1_000, cursor };
      const { items, next } = await link.call(() => listInstances(link, filter));
      const running = items.flatMap(({ id, version }) =>
        going.includes(version) && !sessions.includes(id) ? id : [],
      );
      if (running.length > 0)
        throw new TokenwayError(
          'conflict',
          `The ${titleOf(process)} is still running in a version that would go: ${quoted(running, 5)}. Deactivate the deployment and let those end, or migrate them, or undeploy by force.`,
        );
      cursor = next;
    }
  }
}

/** So that it can be given facts before the first instance, which would open it too. It may have been closed before. */
export async function openSession(
  link: Link,
  registry: Registry,
  { session: id, ruleSets: [rules] }: Deployment,
): Promise<void> {
  if (id === undefined || !rules) return;
  await link.call(async () => {
    const { definition, version, bindings } = await registry.findAny(
      RULE_SET_PREFIX + rules.ruleSet,
      rules.version,
    );
    await link.temporal.workflow.start(workflowTypeOf(definition.name), {
      workflowId: id,
      taskQueue: link.taskQueue,
      args: [{ definition, bindings, start: { id, version } } satisfies ProcessInput],
      workflowIdConflictPolicy: 'USE_EXISTING',
      memo: { process: definition.name, version },
      typedSearchAttributes: ACTIVE,
      staticSummary: `Version ${version}, shared by a kjar's instances`,
    });
  });
}

export async function closeSessions(
  link: Link,
  instances: Instances,
  { sessions = [] }: Affected,
): Promise<void> {
  for (const id of sessions)
    await link
      .call(() => instances.command(id, 'cancel', {}))
      .catch((error: unknown) => {
        const isClosed = error instanceof TokenwayError && ['conflict', 'not-found'].includes(error.code);
        if (!isClosed) throw error;
      });
}
