import type { OpenedAccess } from '../../access/open';
import type { Workspace } from '../../workspace/workspace';
import type { Authentication } from '../authentication';
import type { RouteTable } from '../route';
import { batchRoutes } from './batch';
import { deploymentRoutes } from './deployments';
import { documentRoutes } from './documents';
import { diagramRoutes } from './diagrams';
import { eventRoutes } from './events';
import { executorRoutes } from './executor';
import { formRoutes } from './forms';
import { importRoutes } from './imports';
import { instanceRoutes } from './instances';
import { operationRoutes } from './operations';
import { monitoringRoutes } from './monitoring';
import { rmsSchedulerRoutes } from './rms-scheduler';
import { ruleRoutes } from './rules';
import { scheduledWorkflowRoutes } from './scheduled-workflows';
import { serviceRoutes } from './service';
import { sessionRoutes } from './session';
import { simulationRoutes } from './simulation';
import { taskRoutes } from './tasks';
import { trailRoutes } from './trails';
import { watchingRoutes } from './watching';
import { windowRoutes } from './windows';
import { workspaceRoutes } from './workspace';

export function routeTable(
  access: OpenedAccess,
  authentication: Authentication,
  workspace?: Workspace,
): RouteTable {
  const table: RouteTable = {
    Service: serviceRoutes(() => table),
    Session: sessionRoutes(authentication),
    Deployments: deploymentRoutes,
    Instances: instanceRoutes,
    Imports: importRoutes,
    Operations: operationRoutes,
    Diagrams: [...diagramRoutes, ...watchingRoutes(access.config.gateway)],
    Tasks: taskRoutes(access.identity),
    Forms: formRoutes,
    'Audit trails': trailRoutes,
    'Documents and stored values': documentRoutes,
    Monitoring: monitoringRoutes,
    Events: eventRoutes,
    Rules: ruleRoutes,
    Executor: executorRoutes,
    Simulation: simulationRoutes,
    'Scheduled workflows': scheduledWorkflowRoutes,
    'Batch jobs': batchRoutes,
    'Schedule windows': [...windowRoutes, ...rmsSchedulerRoutes],
    Workspace: workspaceRoutes(workspace, access.identity),
  };
  return table;
}
