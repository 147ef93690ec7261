import type { Decision, LayerStep } from '../core/policy/decision.js';
import { byId, h } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { named, t } from '../pages/text.js';
import { onSubmit, type Section } from './section.js';

function describeStep(step: LayerStep & { channel?: string | undefined }): string {
  if (step.kind === 'withdrawn') return t('step_withdrawn', step.channel ?? '');
  const details =
    'rule' in step
      ? [step.rule.from, step.rule.to]
      : 'pattern' in step
        ? [step.pattern]
        : 'reason' in step
          ? [step.reason]
          : [];
  return t(named('step', step.kind), step.ruleset, ...details);
}

function describeDecision(decision: Decision): string {
  return decision.kind === 'leave'
    ? t(named('leave', decision.reason))
    : t(named('becomes', decision.source.kind), decision.url);
}

export const testUrl: Section = (act) => {
  let tested: string | undefined;
  const test = async (url: string): Promise<string> => {
    const { decision, steps } = await send('explain', { url });
    byId('test-steps').replaceChildren(...steps.map((step) => h('li', {}, describeStep(step))));
    tested = url;
    return describeDecision(decision);
  };
  onSubmit('test-form', () =>
    act('test-status', () => {
      tested = undefined;
      byId('test-steps').replaceChildren();
      return test(byId<HTMLInputElement>('test-input').value);
    }),
  );
  // The answer follows the settings.
  return () => {
    if (tested === undefined || byId('test-status').ariaBusy) return;
    test(tested).then((answer) => (byId('test-status').textContent = answer), console.warn);
  };
};
