/** The parts that every page is made of. */
export { Avatar, Badge, type Tone } from './Badge';
export { Button, IconButton, LinkButton } from './Button';
export { Dialog } from './Dialog';
export { download, downloadCsv } from './download';
export { Checkbox, Field, Form, SelectField, TextArea, TextField } from './Field';
export { useFilters } from './filters';
export { Card, Details, Page, PageHeader, useTitle } from './Page';
export { Pager, usePaging } from './Pager';
export { Alert, Empty, ErrorState, Loaded, Loading, NotFound } from './states';
export { Table, type Column } from './Table';
export { Tabs } from './Tabs';
export { Time } from './Time';
export { absoluteTime, formatDuration } from './times';
export { toast, Toasts } from './Toasts';
export { Value, Values } from './Value';
