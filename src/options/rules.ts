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
  let saved = '';
  let all: OptionsView['userRules'] = [];

  const edit = (name?: string, xml = ''): void => {
    editing = name;
    text.value = xml;
    saved = text.value;
    byId('draft-question').hidden = true;
    byId('rule-label').textContent = name === undefined ? t('newRule') : t('editing', name);
    byId('rule-cancel').hidden = name === undefined;
  };
  const hasDraft = (): boolean => text.value.trim() !== saved.trim();
  const sparingDraft = (work: () => void): void => {
    if (!hasDraft()) return work();
    byId('draft-question').hidden = false;
    byId('draft-discard').onclick = work;
    byId('draft-keep').focus();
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
      rowButton(t('edit'), name, () => sparingDraft(() => act(STATUS, open))),
      rowButton(t('delete'), name, () =>
        act(STATUS, async () => ({ text: t('removed', name), undo: await send('deleteRule', { name }) })),
      ),
    );
  };
  const switchedRow = (ruleset: RulesetView): HTMLElement => {
    const { layer, name } = ruleset;
    const reset = rowButton(t('resetSwitch'), name, () =>
      act(STATUS, async () => ({
        text: t('switchReset', name),
        undo: await send('switchRuleset', { layer, name, on: null }),
      })),
    );
    return row(name, rulesetNote(ruleset) || t('switchedOn'), reset);
  };
  const draw = async (): Promise<void> => {
    const wanted = search.value.trim();
    // The page has only the first hosts of each rule.
    const names = wanted ? new Set(await send('findRules', { text: wanted })) : undefined;
    if (search.value.trim() !== wanted) return;
    const found = all.filter(({ name }) => names?.has(name) ?? true);
    const last =
      found.length > MAX_ROWS
        ? t('andMore', found.length - MAX_ROWS)
        : wanted && found.length === 0 && t('nothingFound');
    const more = last ? [row('', last)] : [];
    byId('rule-search-row').hidden = all.length < 6 && !wanted;
    byId('rule-count').textContent = t('searchAmong', all.length);
    fillList(byId('user-rules'), [...found.slice(0, MAX_ROWS).map(ruleRow), ...more], text);
  };

  edit();
  text.placeholder = EXAMPLE;
  search.oninput = () => void draw();
  onSubmit('rule-form', () =>
    act(STATUS, async () => {
      const { cautions } = await send('saveRules', { text: text.value, replaces: editing });
      edit();
      return [t('saved'), ...cautions].join('\n');
    }),
  );
  byId('rule-cancel').onclick = () =>
    sparingDraft(() => {
      edit();
      text.focus();
    });
  byId('draft-keep').onclick = () => {
    byId('draft-question').hidden = true;
    text.focus();
  };
  addEventListener('beforeunload', (event) => hasDraft() && event.preventDefault());
  byId('rule-export').onclick = () =>
    act(STATUS, async () => saveFile('upshift-rules.xml', await send('exportRules', {})));
  onFile('rule-import', 'rule-file', (file) => act(STATUS, () => importFile(file)));

  return (view) => {
    all = view.userRules;
    void draw();
    byId<HTMLButtonElement>('rule-export').disabled = all.length === 0;
    byId('switched-title').hidden = view.switched.length === 0;
    fillList(byId('switched'), view.switched.map(switchedRow), text);
  };
};
