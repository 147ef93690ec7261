import { byId, fillList, row } from '../pages/dom.js';
import type { Section } from './section.js';

/** The administrator's policy as Upshift has understood it. */
export const policy: Section = () => (view) => {
  byId('policy-section').hidden = view.policy.length === 0;
  fillList(
    byId('policy'),
    view.policy.map(([key, value]) => row(key, value)),
  );
};
