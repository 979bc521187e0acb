import { useState, type ReactNode } from 'react';
import { Route, Routes, useParams } from 'react-router';
import { tellHost } from '../shell/host';
import { Loaded, NotFound, useFilters, useTitle } from '../ui';
import { CountedDiagram, useVersions, versionAmong } from './CountedDiagram';

function EmbeddedProcess(): ReactNode {
  const { name = '' } = useParams();
  const [{ version }] = useFilters({ version: '' });
  const [selected, setSelected] = useState<string>();
  useTitle(name);
  return (
    <main className="diagram-embedded">
      <Loaded query={useVersions(name)}>
        {({ items }) => (
          <CountedDiagram
            fills
            process={name}
            version={versionAmong(items, version)}
            selected={selected}
            onSelect={(node) => {
              setSelected(node?.id);
              tellHost('selected', { node: node?.id ?? null });
            }}
          />
        )}
      </Loaded>
    </main>
  );
}

/** A process's diagram with its counts, for a frame in another application. */
export default function Embedded(): ReactNode {
  return (
    <Routes>
      <Route path=":name" element={<EmbeddedProcess />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
