import { byId } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { t } from '../pages/text.js';
import { onFile, saveFile, upload } from './files.js';
import type { Section } from './section.js';

const STATUS = 'backup-status';

export const backup: Section = (act) => {
  byId('backup-export').onclick = () =>
    act(STATUS, async () => saveFile('upshift-settings.json', await send('exportSettings', {})));
  onFile('backup-import', 'backup-file', (file) =>
    act(STATUS, async () => {
      await send('importSettings', await upload(file));
      return t('settingsImported');
    }),
  );
  return () => undefined;
};
