import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { until } from '../driver.js';
import { folderWith } from '../files.js';
import { inWindows1251, valid } from './prober.js';

const PROGRAM = ['nginx', '/usr/sbin/nginx'].find((name) => !spawnSync(name, ['-v']).error);
export const HAS_NGINX = PROGRAM !== undefined;

const page = (text) =>
  `<!doctype html><title>Shop</title><script src="/static/app.js"></script><a href="/docs">Docs</a><p>${text}</p>`;
const FILES = {
  'shop/index.html': page('We sell bread and cheese'),
  'shop/docs/index.html': page('How to order'),
  'shop/static/app.js': 'document.documentElement.dataset.app = 1',
  'default/index.html': '<title>Welcome</title><h1>This server has no site yet</h1>',
  'bakery/index.html': inWindows1251('<title>Главная</title><p>Свежий хлеб и сыр'),
  'garage/index.html': inWindows1251('<title>Главная</title><p>Ремонт машин шины масло'),
};
const SHOP = 'root shop;';
const TO_HTTPS = 'return 301 https://$host$request_uri;';

/** By name: the verdict, and the server's settings for HTTP and for HTTPS. Without the last, the default server answers. */
export const NGINX_KINDS = {
  same: ['good', SHOP, SHOP],
  redirects: ['good', TO_HTTPS, SHOP],
  gzip: ['good', SHOP, `${SHOP} gzip on; gzip_min_length 1; gzip_types *;`],
  terminator: [
    'good',
    TO_HTTPS,
    'location / { proxy_set_header Host same.kinds.test; proxy_redirect http://same.kinds.test/ http://$host/; proxy_pass http://127.0.0.1:PLAIN; }',
  ],
  'no-index': ['good', TO_HTTPS, 'root shop; index none.html;'],
  'default-server': ['broken', SHOP, undefined],
  'back-to-http': ['broken', SHOP, 'return 301 http://$host$request_uri;'],
  'no-static': ['broken', SHOP, `${SHOP} location /static/ { return 404; }`],
  'fallback-page': ['broken', SHOP, `${SHOP} location /static/ { try_files /none /index.html; }`],
  'other-root': ['broken', 'root bakery; charset windows-1251;', 'root garage; charset windows-1251;'],
  'no-robots': ['unknown', SHOP, `${SHOP} if ($http_user_agent !~ Mozilla) { return 403; }`],
  'hangs-up': ['unknown', SHOP, `${SHOP} if ($http_user_agent !~ Mozilla) { return 444; }`],
  'limits-rate': ['unknown', SHOP, `${SHOP} limit_req zone=robots;`],
};

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Starts nginx on loopback until the test ends, and gives the web that leads to it. */
export async function startNginx() {
  const [plain, secure] = await freePorts(2);
  const folder = folderWith({ ...FILES, 'key.pem': valid.key, 'cert.pem': valid.cert });
  const server = (name, listen, settings) =>
    `server { listen 127.0.0.1:${listen}; server_name ${name}.kinds.test; ${settings} }`;
  const servers = Object.entries(NGINX_KINDS).flatMap(([name, [, http, https]]) => [
    server(name, plain, http),
    https ? server(name, `${secure} ssl`, https.replace('PLAIN', plain)) : '',
  ]);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; port_in_redirect off; ${temporary.join(' ')}
      types { text/html html; text/javascript js; }
      ssl_certificate cert.pem; ssl_certificate_key key.pem;
      map $http_user_agent $robot { ~Mozilla ""; default robot; }
      limit_req_zone $robot zone=robots:1m rate=1r/m;
      ${server('default', `${secure} ssl default_server`, 'root default;')}
      ${servers.join('\n')}
    }`,
  );
  const nginx = spawn(PROGRAM, ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'ignore' });
  onTestFinished(() => nginx.kill());
  await until('nginx', async () => {
    const socket = connect(secure, '127.0.0.1');
    await once(socket, 'connect');
    return socket.destroy();
  });
  return {
    tls: () => secure,
    answer({ pathname, search }, response, { headers }) {
      request({ host: '127.0.0.1', port: plain, path: pathname + search, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      )
        .on('error', () => response.destroy())
        .end();
    },
  };
}
