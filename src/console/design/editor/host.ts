/** Messages to and from the application that frames the editor. The page's policy lets only the allowed origins do that. */
import { useEffect, useLayoutEffect, useRef } from 'react';
import type { WorkspaceFile } from '../../../workspace/shapes';
import { IS_FRAMED } from '../../api';
import { tellHost } from '../../shell/host';
import { draw } from '../Preview';
import { isProcess } from '../workspace';
import { finishTyping, type Draft, type DraftEvent } from './draft';

type HostEvent =
  | DraftEvent
  | { type: 'opened'; revision: string }
  | { type: 'changed'; isSaved: boolean }
  | { type: 'content'; text: string; svg: string | null };

export function report(path: string, { type, ...rest }: HostEvent): void {
  tellHost(type, { path, ...rest });
}

export function useHost({ path, kind, revision }: WorkspaceFile, draft: Draft, isEmbedded: boolean): void {
  const latest = useRef(draft);
  const told = useRef(true);
  const { isSaved } = draft;
  useLayoutEffect(() => void (latest.current = draft));

  useEffect(() => {
    if (!isEmbedded) return;
    const read = async (): Promise<void> => {
      finishTyping();
      const text = latest.current.history.current();
      const svg = isProcess(kind) ? await draw(path, text).catch(() => null) : null;
      report(path, { type: 'content', text, svg });
    };
    const listen = ({ source, data }: MessageEvent<{ type?: unknown } | null>): void => {
      if (!IS_FRAMED || source !== parent) return;
      if (data?.type === 'tokenway:save') latest.current.save();
      if (data?.type === 'tokenway:deploy') latest.current.deploy();
      if (data?.type === 'tokenway:read') void read();
    };
    addEventListener('message', listen);
    report(path, { type: 'opened', revision });
    return () => removeEventListener('message', listen);
  }, [isEmbedded, path, kind, revision]);

  useEffect(() => {
    if (isEmbedded && told.current !== isSaved) report(path, { type: 'changed', isSaved });
    told.current = isSaved;
  }, [isEmbedded, path, isSaved]);
}
