import { useState, type ReactNode } from 'react';
import type { TaskView } from '../../client';
import { api, path, useAction } from '../api';
import { Avatar, Button, Card, Form, TextArea, Time } from '../ui';

const MAX_LENGTH = 4_000;

export function Comments({ task, mayAdd }: { task: TaskView; mayAdd: boolean }): ReactNode {
  const [text, setText] = useState('');
  const add = useAction(() => api.post(path`/tasks/${task.id}/comment`, { text }), {
    onDone: () => setText(''),
    showsError: true,
  });
  return (
    <Card title="Comments">
      {task.comments.map(({ by, at, text: said }, index) => (
        <article key={index} className="task-comment">
          <Avatar name={by ?? 'Administrator'} />
          <div>
            <strong>{by ?? 'Administrator'}</strong> <Time value={at} />
            <p className="prose">{said}</p>
          </div>
        </article>
      ))}
      {mayAdd ? (
        <Form className="task-reply" onSubmit={() => text.trim() !== '' && add.mutate()}>
          <TextArea
            label="Your comment"
            hidesLabel
            placeholder="Write a comment"
            rows={2}
            maxLength={MAX_LENGTH}
            value={text}
            onChange={setText}
            error={add.error?.message}
            required
          />
          <Button type="submit" isSmall isBusy={add.isPending}>
            Comment
          </Button>
        </Form>
      ) : (
        task.comments.length === 0 && <p className="muted">There are none.</p>
      )}
    </Card>
  );
}
