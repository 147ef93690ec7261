import type { CommandName, Input, Output } from '../../contract/commands.js';
import type { BrowsingMode } from '../browsing-modes.js';

/** The window that a command comes from. */
export interface Caller {
  mode: BrowsingMode;
  /** Whether what it asks for may be written to disk. */
  maySave: boolean;
}

export type Handlers = { [N in CommandName]: (input: Input<N>, caller: Caller) => Output<N> | Promise<Output<N>> };

/** Every other command writes what the user did to disk, so a private window may not send it. */
const PRIVATE_COMMANDS: CommandName[] = [
  'popup',
  'options',
  'warning',
  'keepSecrets',
  'wayOn',
  'sayYes',
  'resume',
  'goBack',
  'useHttp',
  'mayRepair',
  'repair',
  'reloadPage',
  'hook',
  'explain',
  'exclude',
  'addException',
  'editAllowances',
  'removeAll',
  'findRules',
  'exportSettings',
  'exportRules',
];

export function isAllowedInPrivate(command: CommandName, input: object): boolean {
  if (command === 'undo') return Object.keys(input).every((key) => key === 'add' || key === 'remove');
  // The main switch says nothing about browsing, and is the last way out of a broken site.
  return PRIVATE_COMMANDS.includes(command) || (command === 'setFlag' && 'flag' in input && input.flag === 'enabled');
}
