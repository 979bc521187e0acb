import { Lock } from 'lucide-react';
import { lazy, Suspense, type ReactNode } from 'react';
import { createBrowserRouter, Navigate, Outlet, useRouteError, type RouteObject } from 'react-router';
import { BASE } from '../api';
import { useSession } from '../session';
import { SignedIn } from '../session/SignedIn';
import { Empty, ErrorState, Loading, NotFound } from '../ui';
import { Layout } from './Layout';
import { EMBEDS, isOpenTo, SECTIONS, type Part } from './sections';

function Denied({ needs }: { needs: string[] }): ReactNode {
  return (
    <Empty icon={Lock} title="This is not open to you">
      It needs the permission {needs.map((each) => `“${each}”`).join(' or ')}. An administrator can give you a
      role that has it.
    </Empty>
  );
}

function Home(): ReactNode {
  const session = useSession();
  const first = SECTIONS.find((section) => isOpenTo(session, section));
  return first ? <Navigate to={`/${first.path}`} replace /> : <Denied needs={['work']} />;
}

/** Most often, the gateway has been upgraded, and no longer has the script that this page asks for. */
function Crashed(): ReactNode {
  return <ErrorState error={useRouteError()} retry={() => location.reload()} />;
}

function routeOf(part: Part): RouteObject {
  const { path, needs, load } = part;
  const Page = lazy(load);
  function Guarded(): ReactNode {
    if (!isOpenTo(useSession(), part)) return <Denied needs={needs} />;
    return (
      <Suspense fallback={<Loading />}>
        <Page />
      </Suspense>
    );
  }
  return { path: `${path}/*`, Component: Guarded, ErrorBoundary: Crashed };
}

const notFound = { path: '*', Component: NotFound };

export const router = createBrowserRouter(
  [
    {
      element: (
        <SignedIn>
          <Outlet />
        </SignedIn>
      ),
      ErrorBoundary: Crashed,
      children: [
        { path: 'embed', children: [...EMBEDS.map(routeOf), notFound] },
        {
          Component: Layout,
          children: [{ index: true, Component: Home }, ...SECTIONS.map(routeOf), notFound],
        },
      ],
    },
  ],
  { basename: BASE || '/' },
);
