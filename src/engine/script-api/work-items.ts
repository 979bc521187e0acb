/** An open work item, as assignment rules know it from Drools Flow. */
import { JavaMap } from '../../model/collections';
import { text } from '../../script/library/arguments';
import { readdress } from '../flow/work-items';
import { taskId } from '../names';
import type { Task } from '../state';
import { getVariable, setVariable, store } from '../variables';
import { PROCESS_INSTANCE } from './kcontext';
import { apiClass, type ApiClass } from './site';

const PENDING = 0;

export const WORK_ITEM: ApiClass<Task> = apiClass(
  'org.kie.api.runtime.process.WorkItem',
  ({ it }) => `WorkItem ${it.id} [name=${it.name ?? ''}]`,
  {
    getId: ({ site, it }) => taskId(site.run.state.id, it.id),
    getName: ({ it }) => it.name,
    getState: () => PENDING,
    getProcessInstanceId: ({ site }) => site.run.state.id,
    getParameters: ({ it }) => new JavaMap('hash', it.inputs),
    getParameter: ({ it }, [name]) => it.inputs?.get(text(name)),
    setParameter({ site, it }, [name, value = null]) {
      if (value === null) it.inputs?.delete(text(name));
      else if (it.inputs) store(it.inputs, text(name), value);
      readdress(site.run, it, text(name));
    },
  },
);

export const WORK_NODE: ApiClass<Task> = apiClass(
  'org.jbpm.workflow.instance.node.WorkItemNodeInstance',
  ({ it }) => `NodeInstance(${it.node?.name ?? it.id})`,
  {
    getId: ({ it }) => BigInt(it.token.id),
    getNodeId: ({ it }) => it.node?.id,
    getNodeName: ({ it }) => it.node?.name,
    getWorkItem: ({ site, it }) => WORK_ITEM.of(site, it),
    getWorkItemId: ({ site, it }) => taskId(site.run.state.id, it.id),
    getProcessInstance: ({ site }) => PROCESS_INSTANCE.of(site, site.run.state),
    getVariable: ({ it }, [name]) => getVariable(it.token, text(name)),
    setVariable: ({ site, it }, [name, value = null]) => setVariable(site.run, it.token, text(name), value),
  },
);

// It is another fact than its work item, though both show one task.
WORK_NODE.subject = ({ site, it }): string => taskId(site.run.state.id, it.id);
