import type { ChannelInput, ChannelView, OptionsView, UpdateOutcome } from '../contract/views.js';
import { byId, fillList, h, row, rowButton } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { plural, showTime, t } from '../pages/text.js';
import { onSubmit, type Section } from './section.js';

const STATUS = 'channel-status';

function describe(outcome: UpdateOutcome): string {
  if (outcome.kind === 'failed') return t('update_failed', outcome.reason);
  return [t(`update_${outcome.kind}`), outcome.skipped && `${t('updateSkipped')}\n${outcome.skipped}`]
    .filter(Boolean)
    .join(' ');
}

/** Says that it is waiting, then how the update ended. */
async function awaitOutcome(update: Promise<UpdateOutcome>): Promise<string> {
  byId(STATUS).classList.remove('error');
  byId(STATUS).textContent = t('updating');
  const outcome = await update;
  if (outcome.kind === 'failed') throw new Error(describe(outcome));
  return describe(outcome);
}

function noteOn(
  { url, scope, managed, crossSite, rulesets, bloom }: ChannelView,
  { hasHook, flags }: OptionsView,
): string {
  const lines = [
    url,
    scope && t('scopeIs', scope),
    managed && t('exclusion_managed'),
    rulesets && t('channelRulesets', rulesets.count, showTime(1000 * rulesets.timestamp)),
    rulesets?.withdrawn && plural('channelWithdraws', rulesets.withdrawn),
    crossSite
      ? t('crossSiteAllowed')
      : !flags.crossSite && rulesets?.elsewhere && plural('channelElsewhere', rulesets.elsewhere),
    bloom && t('channelBloom', showTime(1000 * bloom.timestamp)),
    bloom && hasHook && t('bloomNavigationsOnly'),
  ];
  return lines.filter(Boolean).join('\n');
}

export const channels: Section = (act) => {
  const form = byId<HTMLFormElement>('channel-form');
  onSubmit(form.id, () =>
    act(STATUS, () => {
      const input = Object.fromEntries(new FormData(form)) as unknown as ChannelInput;
      return awaitOutcome(send('addChannel', input).then((outcome) => (form.reset(), outcome)));
    }),
  );
  return (view) => {
    const rows = view.channels.map((channel) => {
      const { id, name } = channel;
      const update = rowButton(t('updateNow'), name, () =>
        act(STATUS, () => awaitOutcome(send('updateChannel', { id }))),
      );
      const remove = rowButton(t('remove'), name, () =>
        act(STATUS, async () => ({ text: t('removed', name), undo: await send('removeChannel', { id }) })),
      );
      const allowed = !channel.crossSite;
      const crossSite = rowButton(t(allowed ? 'allowCrossSite' : 'forbidCrossSite'), name, () =>
        act(STATUS, () => send('allowCrossSite', { id, allowed })),
      );
      const mayChoose = channel.crossSite || (Boolean(channel.rulesets?.elsewhere) && !view.flags.crossSite);
      const item = row(
        name,
        noteOn(channel, view),
        update,
        ...(channel.managed ? [] : [mayChoose && crossSite, remove]),
      );
      const { outcome } = channel;
      if (outcome)
        item.firstElementChild!.append(
          h(
            'small',
            { className: outcome.kind === 'failed' ? 'error' : '' },
            `${showTime(outcome.time)}: ${describe(outcome)}`,
          ),
        );
      return item;
    });
    fillList(byId('channels'), rows, byId('channel-summary'));
  };
};
