import { suitesBesideOwnUpgrading } from './suites/index.js';

suitesBesideOwnUpgrading('chromium');
