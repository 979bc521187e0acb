/** The console's parts. Each is loaded when it is first visited, and has its own `<Routes>` below its path. */
import {
  Activity,
  CalendarClock,
  ChartLine,
  CirclePlay,
  Cog,
  FlaskConical,
  Inbox,
  ListChecks,
  Package,
  PencilRuler,
  TriangleAlert,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import type { ComponentType } from 'react';
import type { Permission } from '../../access/permissions';
import type { Session } from '../session/session';

export const GROUPS = ['Work', 'Operate', 'Build'] as const;

export interface Part {
  path: string;
  /** Any one of these will do, even for a single process. */
  needs: Permission[];
  /** It is about no one process, so a permission for a single one will not do. */
  isGlobal?: true;
  load(): Promise<{ default: ComponentType }>;
}

export interface Section extends Part {
  title: string;
  icon: LucideIcon;
  group: (typeof GROUPS)[number];
}

export function isOpenTo({ may, maySome }: Session, { needs, isGlobal }: Part): boolean {
  return needs.some((permission) => (isGlobal ? may(permission) : maySome(permission)));
}

/** In the order of the navigation. `/` leads to the first that the caller may see. */
export const SECTIONS: Section[] = [
  {
    path: 'tasks',
    title: 'Tasks',
    icon: Inbox,
    group: 'Work',
    needs: ['work', 'operate'],
    load: () => import('../tasks/Tasks'),
  },
  {
    path: 'start',
    title: 'Start',
    icon: CirclePlay,
    group: 'Work',
    needs: ['start'],
    load: () => import('../start/Start'),
  },
  {
    path: 'dashboard',
    title: 'Dashboard',
    icon: ChartLine,
    group: 'Operate',
    needs: ['read'],
    load: () => import('../dashboard/Dashboard'),
  },
  {
    path: 'processes',
    title: 'Processes',
    icon: Workflow,
    group: 'Operate',
    needs: ['read'],
    load: () => import('../processes/Processes'),
  },
  {
    path: 'instances',
    title: 'Instances',
    icon: Activity,
    group: 'Operate',
    needs: ['read'],
    load: () => import('../instances/Instances'),
  },
  {
    path: 'incidents',
    title: 'Incidents',
    icon: TriangleAlert,
    group: 'Operate',
    needs: ['read'],
    load: () => import('../incidents/Incidents'),
  },
  {
    path: 'operations',
    title: 'Bulk operations',
    icon: ListChecks,
    group: 'Operate',
    needs: ['operate'],
    load: () => import('../bulk/Operations'),
  },
  {
    path: 'jobs',
    title: 'Jobs',
    icon: Cog,
    group: 'Operate',
    needs: ['read'],
    isGlobal: true,
    load: () => import('../jobs/Jobs'),
  },
  {
    path: 'windows',
    title: 'Schedule windows',
    icon: CalendarClock,
    group: 'Operate',
    needs: ['read'],
    isGlobal: true,
    load: () => import('../windows/Windows'),
  },
  {
    path: 'deployments',
    title: 'Deployments',
    icon: Package,
    group: 'Operate',
    needs: ['read', 'deploy'],
    isGlobal: true,
    load: () => import('../deployments/Deployments'),
  },
  {
    path: 'design',
    title: 'Design',
    icon: PencilRuler,
    group: 'Build',
    needs: ['deploy'],
    load: () => import('../design/Design'),
  },
  {
    path: 'simulate',
    title: 'Simulate',
    icon: FlaskConical,
    group: 'Build',
    needs: ['read'],
    load: () => import('../simulate/Simulate'),
  },
];

/** Pages below `/embed/`, with no navigation around them. The configuration's origins may frame them. */
export const EMBEDS: Part[] = [
  { path: 'instances', needs: ['read'], load: () => import('../instances/Embedded') },
  { path: 'processes', needs: ['read'], load: () => import('../processes/Embedded') },
  { path: 'design', needs: ['deploy'], load: () => import('../design/Embedded') },
];
