/** The names by which scripts and expressions reach the engine. */
import type { Value } from '../../model/values';
import { NODE, PROCESS_DEFINITION, TASK } from './definition';
import { CONTEXT_INSTANCE, EXECUTION_CONTEXT, PROCESS_INSTANCE, TOKEN } from './execution';
import type { Site } from './site';
import { TASK_INSTANCE, TASK_MANAGEMENT } from './tasks';

type Names = Readonly<Record<string, (site: Site) => Value>>;

const SHARED: Names = {
  token: (site) => TOKEN.of(site, site.token),
  taskInstance: (site) => TASK_INSTANCE.of(site, site.context.task),
};

/** A variable of the same name hides these. */
export const SCRIPT_NAMES: Names = {
  ...SHARED,
  executionContext: (site) => EXECUTION_CONTEXT.of(site, site),
  node: (site) => NODE.of(site, site.token.node),
  task: (site) => TASK.of(site, site.context.task?.definition),
};

/** These hide a variable of the same name. */
export const EXPRESSION_NAMES: Names = {
  ...SHARED,
  processInstance: (site) => PROCESS_INSTANCE.of(site, site.run.state),
  processDefinition: (site) => PROCESS_DEFINITION.of(site, site.run.definition),
  contextInstance: (site) => CONTEXT_INSTANCE.of(site, site.run.state),
  taskMgmtInstance: (site) => TASK_MANAGEMENT.of(site, site.run.state),
};
