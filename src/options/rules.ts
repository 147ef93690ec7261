import type { OptionsView, RulesetView } from '../contract/views.js';
import { byId, fillList, row, rowButton } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { rulesetNote, showHost, t } from '../pages/text.js';
import { onFile, saveFile, upload } from './files.js';
import { MAX_ROWS, onSubmit, type Section } from './section.js';

const STATUS = 'rule-status';
const EXAMPLE = `<ruleset name="Example">
  <target host="example.org" />
  <target host="*.example.org" />
  <rule from="^http:" to="https:" />
</ruleset>`;

async function importFile(file: File): Promise<string> {
  const { added, problems } = await send('importRules', await upload(file));
  const skipped = problems.length > 0 ? [t('skipped', problems.length), ...problems.slice(0, 10)] : [];
  return [t('imported', added), ...skipped].join('\n');
}

export const rules: Section = (act) => {
  const text = byId<HTMLTextAreaElement>('rule-text');
  const search = byId<HTMLInputElement>('rule-search');
  let editing: string | undefined;
  let all: OptionsView['userRules'] = [];

  const edit = (name?: string, xml = ''): void => {
    editing = name;
    text.value = xml;
    byId('rule-label').textContent = name === undefined ? t('newRule') : t('editing', name);
    byId('rule-cancel').hidden = name === undefined;
  };
  const ruleRow = ({ name, targets, targetCount }: (typeof all)[0]): HTMLElement => {
    const more = targetCount > targets.length ? [t('andMore', targetCount - targets.length)] : [];
    const open = async (): Promise<void> => {
      edit(name, await send('exportRules', { name }));
      text.focus();
    };
    return row(
      name,
      [...targets.map(showHost), ...more].join(', '),
      rowButton(t('edit'), name, () => act(STATUS, open)),
      rowButton(t('delete'), name, () =>
        act(STATUS, () => send('deleteRule', { name }).then(() => t('removed', name))),
      ),
    );
  };
  const switchedRow = (ruleset: RulesetView): HTMLElement => {
    const { layer, name } = ruleset;
    const reset = rowButton(t('resetSwitch'), name, () =>
      act(STATUS, () => send('switchRuleset', { layer, name, on: null })),
    );
    return row(name, rulesetNote(ruleset) || t('switchedOn'), reset);
  };
  const draw = (): void => {
    const wanted = search.value.trim().toLowerCase();
    const found = all.filter(({ name, targets }) => [name, ...targets].join(' ').toLowerCase().includes(wanted));
    const more = found.length > MAX_ROWS ? [row('', t('andMore', found.length - MAX_ROWS))] : [];
    byId('rule-search-row').hidden = all.length < 6 && !wanted;
    byId('rule-count').textContent = t('searchAmong', all.length);
    fillList(byId('user-rules'), [...found.slice(0, MAX_ROWS).map(ruleRow), ...more], text);
  };

  edit();
  text.placeholder = EXAMPLE;
  search.oninput = draw;
  onSubmit('rule-form', () =>
    act(STATUS, async () => {
      await send('saveRules', { text: text.value, replaces: editing });
      edit();
      return t('saved');
    }),
  );
  byId('rule-cancel').onclick = () => {
    edit();
    text.focus();
  };
  byId('rule-export').onclick = () =>
    act(STATUS, async () => saveFile('upshift-rules.xml', await send('exportRules', {})));
  onFile('rule-import', 'rule-file', (file) => act(STATUS, () => importFile(file)));

  return (view) => {
    all = view.userRules;
    draw();
    byId<HTMLButtonElement>('rule-export').disabled = all.length === 0;
    byId('switched-title').hidden = view.switched.length === 0;
    fillList(byId('switched'), view.switched.map(switchedRow), text);
  };
};
