import type { ReactNode } from 'react';
import type { InstanceView } from '../../client';
import { shownTokens } from '../../diagram/marks';
import { isRuleSet } from '../../model/rule-set';
import { Tabs, useFilters } from '../ui';
import type { Nodes } from './labels';
import { Agenda, Facts } from './Rules';
import { Trail } from './Trail';
import { Tasks, Timers, Tokens } from './Waits';

interface Props {
  view: InstanceView;
  nodes: Nodes;
  /** The node that the audit trail is narrowed to. */
  selected: string | undefined;
}

export function InstanceTabs({ view, nodes, selected }: Props): ReactNode {
  const isSession = isRuleSet(view.process);
  const [{ tab }, change] = useFilters({ tab: isSession ? 'facts' : 'trail' });
  const trail = { id: 'trail', label: 'Audit trail', panel: <Trail {...{ view, nodes, selected }} /> };
  const waits = [
    {
      id: 'tokens',
      label: 'Tokens',
      count: shownTokens(view).length,
      panel: <Tokens view={view} nodes={nodes} />,
    },
    { id: 'tasks', label: 'Tasks', count: view.tasks.length, panel: <Tasks view={view} /> },
    { id: 'timers', label: 'Timers', count: view.timerDetails.length, panel: <Timers view={view} /> },
  ];
  const tabs = [
    trail,
    ...(isSession ? [] : waits.map((each) => ({ ...each, count: each.count || undefined }))),
    { id: 'facts', label: 'Facts', panel: <Facts view={view} /> },
    { id: 'agenda', label: 'Agenda', panel: <Agenda view={view} /> },
  ];
  return (
    <Tabs label="About the instance" tabs={tabs} value={tab} onChange={(chosen) => change({ tab: chosen })}>
      {(tabs.find(({ id }) => id === tab) ?? trail).panel}
    </Tabs>
  );
}
