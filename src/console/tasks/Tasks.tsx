import './tasks.css';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { NotFound } from '../ui';
import { Inbox } from './Inbox';
import { TaskPage } from './TaskPage';

export default function Tasks(): ReactNode {
  return (
    <Routes>
      <Route index element={<Inbox />} />
      <Route path=":id" element={<TaskPage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
