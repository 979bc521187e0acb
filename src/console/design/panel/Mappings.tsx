import { useState, type ReactNode } from 'react';
import type { PaletteItem } from '../../../workspace/shapes';
import { collectionMapping } from '../document/loops';
import {
  addPort,
  mappingsOf,
  removeMapping,
  renameMapping,
  setMapping,
  type Direction,
  type Mapping,
  type Source,
} from '../document/mappings';
import type { Tag } from '../document/tag';
import { useEditing } from './editing';
import { Choice, Rows, Text } from './fields';

const SOURCES: Record<Source, string> = { text: 'Text', variable: 'Variable', expression: 'Expression' };

interface Props {
  node: Tag;
  direction: Direction;
  title?: string;
  /** Inputs that have a field of their own. */
  except?: readonly string[];
  work?: PaletteItem;
}

function Value({ node, mapping, work }: { node: Tag; mapping: Mapping; work?: PaletteItem }): ReactNode {
  const { file } = useEditing();
  const { name, value, direction } = mapping;
  // The file has no way to say which source an empty value has.
  const [chosen, choose] = useState<Source>(work ? 'text' : 'variable');
  const source = direction === 'Output' ? 'variable' : (mapping.source ?? chosen);
  const write = (from: Source, text: string): void => {
    choose(from);
    setMapping(file, node, mapping, from, text);
  };
  const { type, choices } = work?.parameters.find((each) => each.name === name) ?? {};
  const setting = { value, set: (text: string) => write(source, text) };
  if (direction === 'Output')
    return (
      <Text
        label={`${name}: variable`}
        hidesLabel
        placeholder="Into the variable"
        isVariable
        setting={setting}
      />
    );
  return (
    <>
      <Choice
        label={`${name}: source`}
        hidesLabel
        options={SOURCES}
        setting={{ value: source, set: (from) => write(from as Source, value) }}
      />
      <div className="design-whole">
        <Text
          label={`${name}: value`}
          hidesLabel
          setting={setting}
          lines={value.includes('\n') ? 'code' : undefined}
          placeholder={source === 'text' ? (type ?? 'Text, with #{variable}') : SOURCES[source]}
          isVariable={source === 'variable'}
          suggestions={choices ?? undefined}
        />
      </div>
    </>
  );
}

export function Mappings({ node, direction, title = `${direction}s`, except = [], work }: Props): ReactNode {
  const { file } = useEditing();
  const all = mappingsOf(file, node, direction);
  const collection = collectionMapping(file, node, direction)?.port;
  const mappings = all.filter(({ name, port }) => !except.includes(name) && (!port || port !== collection));
  const one = direction.toLowerCase();
  const defined = (direction === 'Input' ? work?.parameters.map(({ name }) => name) : work?.results) ?? [];
  const isFree = (name: string): boolean => !all.some((each) => each.name === name);
  const nextName =
    [...defined, ...[...all, null].map((_, index) => `${one}${index + 1}`)].find(isFree) ?? one;
  const objectionTo = (name: string): string | undefined =>
    name === '' ? 'Give it a name.' : isFree(name) ? undefined : `Another ${one} has this name.`;
  return (
    <Rows
      title={title}
      one={one}
      items={mappings}
      add={() => addPort(file, node, direction, nextName)}
      remove={(each) => removeMapping(file, node, each)}
    >
      {(mapping) => (
        <>
          <Text
            label="Name"
            hidesLabel
            suggestions={defined}
            objectionTo={objectionTo}
            setting={{ value: mapping.name, set: (name) => renameMapping(mapping, name) }}
          />
          <Value node={node} mapping={mapping} work={work} />
        </>
      )}
    </Rows>
  );
}
