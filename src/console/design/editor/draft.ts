/** A file that is being edited, from opening it to deploying it. */
import { useRef, useState } from 'react';
import type { Deployment } from '../../../client';
import type { WorkspaceChange, WorkspaceFile } from '../../../workspace/shapes';
import { api, hasStatus, useAction } from '../../api';
import { toast } from '../../ui';
import { announce, routeOf } from '../workspace';
import { summaryOf } from './deploying';
import { useHistory, type History } from './history';

export type DraftEvent =
  | { type: 'saved'; revision: string; commit: string | null }
  | { type: 'deployed'; deployment: Deployment }
  | { type: 'failed'; message: string };

export interface Draft {
  text: string;
  history: History;
  isSaved: boolean;
  /** What is under way. */
  busy: 'save' | 'deploy' | undefined;
  /** Someone else has changed the file, so it was not saved. */
  hasConflict: boolean;
  /** Of the text as it is. */
  deployment: Deployment | undefined;
  save(): void;
  deploy(): void;
  resolve(keeping: 'mine' | 'theirs' | 'neither'): void;
}

/** A field, or a label on the canvas, gives what is typed in it only when it is left. */
export function finishTyping(): void {
  const field = document.activeElement;
  if (!(field instanceof HTMLElement) || !field.closest('.design-panel, .design-canvas')) return;
  field.blur();
  field.focus();
}

export function useDraft(file: WorkspaceFile, tell: (event: DraftEvent) => void): Draft {
  const route = routeOf(file.path);
  const [text, history] = useHistory(file.text);
  const [savedText, setSavedText] = useState(file.text);
  const [hasConflict, setConflict] = useState(false);
  const [deployed, setDeployed] = useState<{ text: string; deployment: Deployment }>();
  const base = useRef<Pick<WorkspaceFile, 'text' | 'revision'>>(file);
  const queue = useRef<Promise<unknown>>(undefined);
  const rebase = (on: Pick<WorkspaceFile, 'text' | 'revision'>): void =>
    setSavedText((base.current = on).text);

  const perform = async (step: 'save' | 'deploy' | 'mine' | 'theirs'): Promise<void> => {
    if (step === 'mine' || step === 'theirs') rebase(await api.get<WorkspaceFile>(route));
    if (step === 'theirs') return history.change(base.current.text);
    const mine = history.current();
    if (mine !== base.current.text || step === 'save') {
      const change = await api.put<WorkspaceChange>(route, { text: mine, revision: base.current.revision });
      rebase({ text: mine, revision: change.revision ?? '' });
      if (step !== 'deploy' || change.warning) announce('Saved', change);
      tell({ type: 'saved', revision: base.current.revision, commit: change.commit });
    }
    if (step !== 'deploy') return;
    const deployment = await api.post<Deployment>(`${route}/deploy`, { revision: base.current.revision });
    setDeployed({ text: mine, deployment });
    toast(summaryOf(deployment));
    tell({ type: 'deployed', deployment });
  };
  const action = useAction(
    (step: Parameters<typeof perform>[0]) => {
      // In turn, or the second save would take the first for someone else's.
      const done = Promise.allSettled([queue.current]).then(() => perform(step));
      queue.current = done;
      return done.catch((error: Error) => {
        tell({ type: 'failed', message: error.message });
        if (hasStatus(error, 409)) setConflict(true);
        else
          toast(
            hasStatus(error, 422) ? 'Nothing was deployed. Mend the errors first.' : error.message,
            'danger',
          );
        throw error;
      });
    },
    { showsError: true },
  );
  const begin = (step: 'save' | 'deploy') => (): void => {
    finishTyping();
    action.mutate(step);
  };

  const isSaved = text === savedText;
  return {
    ...{ text, history, isSaved, hasConflict, save: begin('save'), deploy: begin('deploy') },
    busy: action.isPending ? (action.variables === 'deploy' ? 'deploy' : 'save') : undefined,
    deployment: deployed?.text === text ? deployed.deployment : undefined,
    resolve(keeping) {
      setConflict(false);
      if (keeping !== 'neither') action.mutate(keeping);
    },
  };
}
