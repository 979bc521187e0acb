import { CirclePlus, MoveRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { InstanceView, TokenView } from '../../client';
import { shownTokens } from '../../diagram/marks';
import { ActionDialog, Opener, SelectField } from '../ui';
import { effectOf, repair } from './actions';
import { labelOf, NodeField, usePicture } from './fields';

interface Props {
  view: InstanceView;
  token?: string;
  to?: string;
  onClose(): void;
}

/** Those that hold a fork or a sub-process too. */
function useTokens(view: InstanceView): { value: string; label: string }[] {
  const nodes = usePicture(view.process, view.version)?.nodes;
  return view.tokens.flatMap(({ instance, name, node }) =>
    instance === view.id && node !== null ? { value: name, label: `${labelOf(nodes, node)} · ${name}` } : [],
  );
}

function Move({ view, onClose, ...given }: Props): ReactNode {
  const [tokens, nodes] = [useTokens(view), usePicture(view.process, view.version)?.nodes];
  const [token, setToken] = useState(
    given.token ??
      shownTokens(view).find(({ instance }) => instance === view.id)?.name ??
      tokens[0]?.value ??
      '',
  );
  const [to, setTo] = useState(given.to ?? '');
  // If it has gone on by itself meanwhile, the gateway refuses.
  const [seen] = useState(view.tokens);
  const node = seen.find(({ instance, name }) => instance === view.id && name === token)?.node ?? undefined;
  return (
    <ActionDialog
      title="Move a token"
      confirm="Move"
      act={() => repair(view.id, 'moveToken', { token, node, to })}
      done="The token has moved."
      onClose={onClose}
    >
      <SelectField label="Token" options={tokens} value={token} onChange={setToken} required />
      <NodeField label="To the node" nodes={nodes} value={to} onChange={setTo} required />
      <p className="muted">{effectOf('moveToken')}</p>
    </ActionDialog>
  );
}

function Add({ view, to = '', onClose }: Props): ReactNode {
  const [parent, setParent] = useState('');
  const holders = useTokens(view).filter(
    ({ value }) => !shownTokens(view).some(({ instance, name }) => instance === view.id && name === value),
  );
  const nodes = usePicture(view.process, view.version)?.nodes;
  return (
    <ActionDialog
      title={`Add a token at “${labelOf(nodes, to)}”?`}
      confirm="Add"
      act={() => repair(view.id, 'addToken', { to, parent: parent || undefined })}
      done="The token has entered."
      onClose={onClose}
    >
      <p>{effectOf('addToken')}</p>
      {holders.length > 1 && (
        <SelectField
          label="Within"
          options={[{ value: '', label: 'The one fork or scope that fits' }, ...holders]}
          value={parent}
          onChange={setParent}
        />
      )}
    </ActionDialog>
  );
}

/** For the node that is selected on the diagram. */
export function NodeRepairs({ view, node }: { view: InstanceView; node: string }): ReactNode {
  return (
    view.state === 'active' && (
      <span className="row repair-buttons">
        <Opener isSmall icon={MoveRight} label="Move a token here">
          {(close) => <Move view={view} to={node} onClose={close} />}
        </Opener>
        <Opener isSmall icon={CirclePlus} label="Add a token">
          {(close) => <Add view={view} to={node} onClose={close} />}
        </Opener>
      </span>
    )
  );
}

/** One of a called process is repaired on that instance's page. */
export function TokenRepairs({
  view,
  token: { instance, name, node },
}: {
  view: InstanceView;
  token: TokenView;
}): ReactNode {
  return (
    instance === view.id && (
      <span className="row repair-buttons">
        <Opener isSmall label="Move" aria-label={`Move the token ${name}`}>
          {(close) => <Move view={view} token={name} onClose={close} />}
        </Opener>
        {name !== '/' && (
          <Opener isSmall tone="danger" label="Cancel" aria-label={`Cancel the token ${name}`}>
            {(close) => (
              <ActionDialog
                title={`Cancel the token ${name}?`}
                confirm="Cancel the token"
                dismiss="Keep it"
                isDangerous
                act={() => repair(instance, 'cancelToken', { token: name, node: node ?? undefined })}
                done="The token has ended."
                onClose={close}
              >
                <p>{effectOf('cancelToken')}</p>
              </ActionDialog>
            )}
          </Opener>
        )}
      </span>
    )
  );
}
