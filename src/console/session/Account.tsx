import { LogOut, Moon, Sun, UserRoundCog } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { useAction } from '../api';
import { setTheme, useTheme } from '../shell/theme';
import { Avatar, IconButton } from '../ui';
import { ActAs } from './ActAs';
import { signOut, useSession } from './session';

export function Account(): ReactNode {
  const { actor, groups, methods } = useSession();
  const [isChoosing, setChoosing] = useState(false);
  const isDark = useTheme() === 'dark';
  const navigate = useNavigate();
  const leave = useAction(signOut, { onDone: () => void navigate('/') });
  const name = actor ?? 'Administrator';
  return (
    <div className="account">
      <Avatar name={name} />
      <div className="account-name">
        <strong>{name}</strong>
        <span title={groups.join(', ')}>{actor === null ? 'No sign-in' : groups.join(', ')}</span>
      </div>
      <IconButton
        icon={isDark ? Sun : Moon}
        label={isDark ? 'Use the light theme' : 'Use the dark theme'}
        onClick={() => setTheme(isDark ? 'light' : 'dark')}
      />
      {methods.includes('headers') ? (
        <IconButton icon={UserRoundCog} label="Act as a user" onClick={() => setChoosing(true)} />
      ) : (
        <IconButton icon={LogOut} label="Sign out" onClick={() => leave.mutate()} />
      )}
      {isChoosing && <ActAs onClose={() => setChoosing(false)} />}
    </div>
  );
}
