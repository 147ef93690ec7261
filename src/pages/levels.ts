import type { CommonView } from '../contract/views.js';
import { type Level, LEVELS } from '../core/policy/levels.js';
import { byId, h } from './dom.js';
import { t } from './text.js';

/** Fills `#levels` with a choice of the three levels. Gives the function that shows the current one. */
export function levelChoice(choose: (level: Level) => void): (view: CommonView) => void {
  const inputs = LEVELS.map((level) => {
    const input = h('input', { type: 'radio', name: 'level', id: `level-${level}`, onchange: () => choose(level) });
    const text = h(
      'span',
      { className: 'grow' },
      h('strong', {}, t(`level_${level}`)),
      h('small', {}, t(`levelHelp_${level}`)),
    );
    byId('levels').append(h('label', { className: 'choice' }, input, text));
    return { level, input };
  });
  const lock = byId('levels').appendChild(h('small', { hidden: true }, t('exclusion_managed')));
  return (view) => {
    for (const { level, input } of inputs) {
      input.checked = level === view.level;
      input.disabled = !view.levels.includes(level);
    }
    lock.hidden = view.levels.length === inputs.length;
  };
}
