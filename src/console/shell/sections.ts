/** The console's parts. Each is loaded when it is first visited, and has its own `<Routes>` below its path. */
import {
  Activity,
  CirclePlay,
  FlaskConical,
  Inbox,
  PencilRuler,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import type { ComponentType } from 'react';
import type { Permission } from '../../access/permissions';

export const GROUPS = ['Work', 'Operate', 'Build'] as const;

export interface Part {
  path: string;
  /** Any one of these will do, even for a single process. */
  needs: Permission[];
  load(): Promise<{ default: ComponentType }>;
}

export interface Section extends Part {
  title: string;
  icon: LucideIcon;
  group: (typeof GROUPS)[number];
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
