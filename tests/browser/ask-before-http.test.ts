import { shareBrowser } from '../support/suites.js';
import { ownUpgrading } from './suites/own-upgrading.js';

shareBrowser(
  'chromium',
  { 'with "Ask before HTTP" on': (browser) => ownUpgrading(browser, true) },
  { asksBeforeHttp: true },
);
