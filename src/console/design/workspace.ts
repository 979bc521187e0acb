/** What the pages of this section share about the workspace's files. */
import {
  Blocks,
  ClipboardList,
  Folder,
  LayoutDashboard,
  ListChecks,
  Quote,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import type { WorkspaceChange, WorkspaceEntry } from '../../workspace/shapes';
import { path } from '../api';
import type { Language } from '../code';
import { toast } from '../ui';

export const FILES = '/workspace/files';

export const KINDS: Record<WorkspaceEntry['kind'], { label: string; icon: LucideIcon; language: Language }> =
  {
    folder: { label: 'Folder', icon: Folder, language: 'script' },
    bpmn: { label: 'BPMN process', icon: Workflow, language: 'xml' },
    jpdl: { label: 'jPDL process', icon: Workflow, language: 'xml' },
    ruleflow: { label: 'Drools Flow process', icon: Workflow, language: 'xml' },
    rules: { label: 'Rules', icon: ListChecks, language: 'rules' },
    dsl: { label: 'DSL', icon: Quote, language: 'dsl' },
    'work-definitions': { label: 'Work items', icon: Blocks, language: 'script' },
    form: { label: 'Form', icon: ClipboardList, language: 'script' },
    layout: { label: 'jPDL layout', icon: LayoutDashboard, language: 'xml' },
  };

export function isProcess(kind: WorkspaceEntry['kind']): boolean {
  return kind === 'bpmn' || kind === 'jpdl' || kind === 'ruleflow';
}

export function routeOf(file: string): string {
  return path`/workspace/files/${file}`;
}

export function nameOf(file: string): string {
  return file.slice(file.lastIndexOf('/') + 1);
}

/** Empty at the top. */
export function folderOf(file: string): string {
  return file.slice(0, Math.max(file.lastIndexOf('/'), 0));
}

export function within(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

export function linkToFolder(folder: string, file?: string): string {
  const query = new URLSearchParams({ ...(folder && { folder }), ...(file && { file }) });
  return query.size > 0 ? `/design?${query}` : '/design';
}

export function linkToEditor(file: string): string {
  return path`/design/edit?path=${file}`;
}

export function announce(done: string, { commit, warning }: WorkspaceChange): void {
  if (warning) toast(`${done}. ${warning}`, 'danger');
  else toast(commit ? `${done}, and committed.` : `${done}.`);
}
