/** The fields for what each action takes. */
import { useImperativeHandle, useState, type ReactNode, type Ref } from 'react';
import type { BulkFilter } from '../../client';
import { useCounts } from '../processes/CountedDiagram';
import type { Action } from '../repairs/actions';
import { DueField, NodeField, usePicture } from '../repairs/fields';
import { Mapping, usePlanning } from '../repairs/Mapping';
import { useVariableEdits } from '../repairs/variables';
import { Alert, TextField } from '../ui';

/** Gives the options as they have been typed, or throws. */
export type ReadOptions = () => object;

interface Props {
  action: Action;
  filter: BulkFilter;
  ref: Ref<ReadOptions>;
}

function Variables({ ref }: Props): ReactNode {
  const { fields, changes } = useVariableEdits({});
  useImperativeHandle(ref, () => () => {
    const variables = changes();
    if (Object.keys(variables).length === 0) throw new Error('Add a variable to set.');
    return { variables, keepTypes: true };
  });
  return fields;
}

function Migration({ process, filter, ref }: Props & { process: string }): ReactNode {
  const planning = usePlanning(process);
  const { plan } = planning;
  useImperativeHandle(ref, () => () => plan);
  const after = usePicture(plan.version === undefined ? undefined : process, plan.version)?.nodes;
  const old = (useCounts(process).data?.versions ?? []).filter(
    ({ version }) => version !== plan.version && version === (filter.version ?? version),
  );
  const gone = old.flatMap(({ nodes }) => nodes.flatMap(({ node }) => (after?.has(node) ? [] : node)));
  return (
    <Mapping
      planning={planning}
      from={filter.version ?? (old.length === 1 ? old[0]?.version : undefined)}
      inUse={gone}
    />
  );
}

function Texts({ action, filter: { process, version, node }, ref }: Props): ReactNode {
  const takesNode = action === 'moveToken' || action === 'cancelToken';
  const [typed, setTyped] = useState<Record<string, string>>(takesNode && node ? { node } : {});
  const nodes = usePicture(process, version)?.nodes;
  useImperativeHandle(
    ref,
    () => () => Object.fromEntries(Object.entries(typed).filter(([, text]) => text !== '')),
  );
  const field = (name: string): { value: string; onChange(text: string): void } => ({
    value: typed[name] ?? '',
    onChange: (text) => setTyped({ ...typed, [name]: text }),
  });
  return (
    <>
      {action === 'skip' && (
        <TextField
          label="Transition"
          hint="To leave the node by. In BPMN, the flow's id. It can be left empty."
          {...field('transition')}
        />
      )}
      {takesNode && (
        <NodeField
          label="The token at"
          hint="It can be left empty where an instance has only one."
          nodes={nodes}
          {...field('node')}
        />
      )}
      {(action === 'moveToken' || action === 'addToken') && (
        <NodeField label="To the node" nodes={nodes} required {...field('to')} />
      )}
      {(action === 'fireTimer' || action === 'moveTimer') && (
        <TextField
          label="Timer"
          hint="Its name. It can be left empty where an instance has only one."
          {...field('timer')}
        />
      )}
      {action === 'moveTimer' && <DueField required {...field('due')} />}
    </>
  );
}

export function Options(props: Props): ReactNode {
  const {
    action,
    filter: { process },
  } = props;
  if (action === 'setVariables') return <Variables {...props} />;
  if (action !== 'migrate') return <Texts {...props} />;
  return process ? (
    <Migration {...props} process={process} />
  ) : (
    <Alert tone="warning">Only instances of one process can be migrated together.</Alert>
  );
}
