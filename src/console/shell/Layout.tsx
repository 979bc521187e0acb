import './shell.css';
import { Menu, X } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Link, NavLink, Outlet, ScrollRestoration, useLocation } from 'react-router';
import { useSession } from '../session';
import { Account } from '../session/Account';
import { IconButton } from '../ui';
import { Brand } from './Brand';
import { GROUPS, isOpenTo, SECTIONS } from './sections';

function Navigation(): ReactNode {
  const session = useSession();
  return (
    <nav aria-label="Sections">
      {GROUPS.map((group) => {
        const sections = SECTIONS.filter((each) => each.group === group && isOpenTo(session, each));
        return (
          sections.length > 0 && (
            <div key={group} role="group" aria-label={group}>
              <p aria-hidden>{group}</p>
              {sections.map(({ path, title, icon: Icon }) => (
                <NavLink key={path} to={`/${path}`}>
                  <Icon />
                  {title}
                </NavLink>
              ))}
            </div>
          )
        );
      })}
    </nav>
  );
}

export function Layout(): ReactNode {
  const { pathname, key } = useLocation();
  const main = useRef<HTMLElement>(null);
  // On a phone. Going anywhere closes it.
  const [openedAt, setOpenedAt] = useState<string>();
  const isOpen = openedAt === key;

  // When the link that led here has gone with its page, the keyboard goes on from the top of the new one.
  useEffect(() => {
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [pathname]);

  return (
    <div className="shell">
      <button type="button" className="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <aside className="sidebar" data-open={isOpen}>
        <div className="sidebar-top">
          <Link to="/">
            <Brand />
          </Link>
          <IconButton
            icon={isOpen ? X : Menu}
            label="Menu"
            aria-expanded={isOpen}
            onClick={() => setOpenedAt(isOpen ? undefined : key)}
          />
        </div>
        <Navigation />
        <Account />
      </aside>
      <main ref={main} tabIndex={-1}>
        <Outlet />
      </main>
      <ScrollRestoration />
    </div>
  );
}
