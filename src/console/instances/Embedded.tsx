import { useEffect, useState, type ReactNode } from 'react';
import { Route, Routes, useParams } from 'react-router';
import { tellHost } from '../shell/host';
import { Loaded, NotFound, useTitle } from '../ui';
import { useInstance } from './live';
import { LiveDiagram } from './LiveDiagram';

function EmbeddedInstance(): ReactNode {
  const { id = '' } = useParams();
  const instance = useInstance(id);
  const [selected, setSelected] = useState<string>();
  const { state, revision } = instance.data ?? {};
  useTitle(id);
  useEffect(() => {
    if (state) tellHost('instance', { id, state, revision });
  }, [id, state, revision]);
  return (
    <main className="diagram-embedded">
      <Loaded query={instance}>
        {(view) => (
          <LiveDiagram
            fills
            view={view}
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

/** The live diagram alone, for a frame in another application. */
export default function Embedded(): ReactNode {
  return (
    <Routes>
      <Route path=":id" element={<EmbeddedInstance />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
