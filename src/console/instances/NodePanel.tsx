import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InstanceView } from '../../client';
import { shownTokens } from '../../diagram/marks';
import type { DrawnNode } from '../diagram';
import { NodeRepairs } from '../repairs';
import { Permitted } from '../session';
import { counted, IconButton, Time } from '../ui';
import { useHistory } from './live';

interface Props {
  view: InstanceView;
  node: DrawnNode;
  onClose(): void;
}

/** What the instance has to do with the selected node. */
export function NodePanel({ view, node: { id, title, kind }, onClose }: Props): ReactNode {
  const visits =
    useHistory(view).data?.entries.filter((entry) => entry.kind === 'node' && entry.node === id) ?? [];
  const here = shownTokens(view).filter(({ instance, node }) => instance === view.id && node === id);
  const [tokens, [since]] = [here.length, here.map((token) => token.since).sort()];
  return (
    <section className="instance-node" aria-label="Selected node">
      <div>
        <strong>{title}</strong>{' '}
        <span className="muted">
          {title !== kind && kind} {title !== id && <code>{id}</code>}
        </span>
        <p className="muted">
          {tokens > 0 && (
            <>
              {counted(tokens, 'token')} here, entered <Time value={since} />.{' '}
            </>
          )}
          {visits.length > (tokens > 0 ? 1 : 0) && (
            <>
              Entered {visits.length === 1 ? '' : `${counted(visits.length, 'time')}, last `}
              <Time value={visits.at(-1)?.at} />.
            </>
          )}
          {tokens + visits.length === 0 && 'No token has entered it.'}
        </p>
      </div>
      <Permitted to="operate">
        <NodeRepairs view={view} node={id} />
      </Permitted>
      <IconButton isSmall icon={X} label="Deselect" onClick={onClose} />
    </section>
  );
}
