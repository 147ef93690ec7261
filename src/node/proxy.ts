import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { UpshiftError } from '../core/errors.js';
import { tryUrl } from '../core/host.js';

/** Node gives each of a host's addresses but the last 250 ms, which is too little for a distant one. */
const PATIENT = { autoSelectFamilyAttemptTimeout: 2500 };

function proxyIn(variable: string): string {
  const value = (process.env[variable.toLowerCase()] || process.env[variable] || '').trim();
  // People write `proxy:3128` as often as a URL.
  const address = !value || value.includes('://') ? value : `http://${value}`;
  // The value is not shown, as it may hold a password.
  if (address && !/^https?:$/.test(tryUrl(address)?.protocol ?? ''))
    throw new UpshiftError(`${variable} is not the address of an HTTP proxy, such as http://proxy.example:3128`);
  return address;
}

/** Follows `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`. Plain requests are not tunnelled, which many proxies refuse. */
export function proxyAgent(options: EnvHttpProxyAgent.Options = {}): Dispatcher {
  return new EnvHttpProxyAgent({
    ...options,
    connect: { ...PATIENT, ...options.connect },
    // Its type wants a port, which the agent adds.
    proxyTls: PATIENT as never,
    httpProxy: proxyIn('HTTP_PROXY'),
    httpsProxy: proxyIn('HTTPS_PROXY'),
    proxyTunnel: false,
  });
}
