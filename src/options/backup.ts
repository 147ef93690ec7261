import { byId, h } from '../pages/dom.js';
import type { ImportPreview } from '../contract/commands.js';
import { send } from '../pages/send.js';
import { t } from '../pages/text.js';
import { onFile, saveFile, upload } from './files.js';
import { MAX_ROWS, type Section } from './section.js';

const STATUS = 'backup-status';

function fill(id: string, lines: string[]): void {
  const more = lines.length > MAX_ROWS ? [t('andMore', lines.length - MAX_ROWS)] : [];
  byId(id).replaceChildren(...[...lines.slice(0, MAX_ROWS), ...more].map((line) => h('li', {}, line)));
  byId(id).hidden = lines.length === 0;
}

function showPreview({ from, replaces, adds, skips, cautions = [] }: ImportPreview): void {
  byId('adds-title').textContent = replaces ? t('fileHolds') : t(adds.length > 0 ? 'addsTitle' : 'addsNothing', from);
  byId('skips-title').textContent = t(replaces ? 'replacesTitle' : 'skipsTitle');
  byId('skips-title').hidden = (replaces ?? skips).length === 0;
  fill('adds', adds);
  fill('cautions', cautions);
  fill('skips', replaces ?? skips);
  byId('import-confirm').textContent = t(replaces ? 'replace' : 'add');
  byId('import-confirm').hidden = adds.length === 0;
  byId('import-preview').hidden = false;
  byId('import-cancel').focus();
}

function closePreview(): void {
  byId('import-preview').hidden = true;
  byId('backup-import').focus();
}

export const backup: Section = (act) => {
  byId('backup-export').onclick = () =>
    act(STATUS, async () => saveFile('upshift-settings.json', await send('exportSettings', {})));
  onFile('backup-import', 'backup-file', (file) =>
    act(STATUS, async () => {
      closePreview();
      const content = await upload(file);
      const apply = (): Promise<string> => send('importSettings', content).then(() => t('settingsImported'));
      const preview = await send('previewImport', content);
      byId('import-confirm').onclick = () => act(STATUS, () => apply().finally(closePreview));
      return showPreview(preview);
    }),
  );
  byId('import-cancel').onclick = closePreview;
  return () => undefined;
};
