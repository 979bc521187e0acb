/** Gives an instance what it waits for from outside: an event, or the signal that moves a jPDL token on. */
import { SendHorizontal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { InstanceView } from '../../client';
import { readEntry } from '../../forms/entries';
import type { Json } from '../../model/json';
import { isRuleSet } from '../../model/rule-set';
import { api, path } from '../api';
import { useSession } from '../session';
import { ActionDialog, Button, SelectField, TextArea } from '../ui';
import { labelOf, usePicture } from './fields';

interface Offer {
  label: string;
  takesData: boolean;
  send(data?: Json): Promise<unknown>;
}

function useOffers({ id, process, version, subscriptions, tokens, incidents }: InstanceView): Offer[] {
  const { may } = useSession();
  const nodes = usePicture(isRuleSet(process) ? undefined : process, version)?.nodes;
  const events = (may('publish') ? subscriptions : []).map(({ instance, kind, name }): Offer => ({
    label: `The ${kind} “${name}”${instance === id ? '' : ` in ${instance}`}`,
    takesData: true,
    send: (data) => api.post('/events', { [kind]: name, instance, data }),
  }));
  // Drools Flow has states too, but those listen for an event.
  const isTaken = (node: string): boolean =>
    [...subscriptions, ...incidents].some((each) => each.instance === id && each.node === node);
  const signals = (may('signal', process) ? tokens : []).flatMap(
    ({ instance, name, node, waiting, transitions }): Offer[] => {
      if (instance !== id || !waiting || node === null || nodes?.get(node)?.kind !== 'State' || isTaken(node))
        return [];
      const place = labelOf(nodes, node) + (name === '/' ? '' : ` (${name})`);
      return [...(transitions.length === 1 ? [] : [undefined]), ...transitions].map((transition) => ({
        label: `A signal to leave ${place}${transition === undefined ? '' : ` by “${transition}”`}`,
        takesData: false,
        send: () => api.post(path`/instances/${id}/signal`, { token: name, node, transition }),
      }));
    },
  );
  return [...new Map([...events, ...signals].map((offer) => [offer.label, offer])).values()];
}

function Choose({ onClose, ...given }: { offers: Offer[]; onClose(): void }): ReactNode {
  // As they were when it opened, so that the choice does not change under the hand.
  const [offers] = useState(given.offers);
  const [label, setLabel] = useState(offers[0]?.label ?? '');
  const [text, setText] = useState('');
  const offer = offers.find((each) => each.label === label);
  const send = async (): Promise<unknown> => {
    if (!offer?.takesData || text.trim() === '') return offer?.send();
    const outcome = readEntry({ name: 'data', type: 'any' }, text);
    if ('error' in outcome) throw new Error(outcome.error);
    return offer.send(outcome.value);
  };
  return (
    <ActionDialog
      title="Send what it waits for"
      isWide
      confirm="Send"
      act={send}
      done="It is sent."
      onClose={onClose}
    >
      <SelectField
        label="Signal or message"
        options={offers.map((each) => ({ value: each.label, label: each.label }))}
        value={label}
        onChange={setLabel}
      />
      {offer?.takesData && (
        <TextArea
          label="Data"
          hint="JSON or a text, if it needs any."
          rows={3}
          value={text}
          onChange={setText}
        />
      )}
    </ActionDialog>
  );
}

export function Send({ view }: { view: InstanceView }): ReactNode {
  const offers = useOffers(view);
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      {offers.length > 0 && !view.suspendedAt && (
        <Button icon={SendHorizontal} aria-haspopup="dialog" onClick={() => setOpen(true)}>
          Send
        </Button>
      )}
      {isOpen && <Choose offers={offers} onClose={() => setOpen(false)} />}
    </>
  );
}
