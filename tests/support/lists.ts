import { zipSync } from 'fflate';

const XML =
  '<ruleset name="A"><target host="shop.example"/><target host="bücher.example"/><rule from="^http:" to="https:"/></ruleset>';

/** The same two hosts in each format of list. */
export const TEXT_LISTS = {
  'a hosts file':
    '# Mine\n127.0.0.1 localhost\n::1\tlocalhost ip6-loopback\n255.255.255.255 broadcasthost\n0.0.0.0 0.0.0.0\n0.0.0.0 shop.example # a\n127.0.0.1  bücher.example\n',
  'a ranked list': '1,shop.example\n2,bücher.example\n',
  'a ranked list with a header and quotes': '"Rank","Domain"\n"1","shop.example"\n"2","bücher.example"\n',
  'a ranked list with semicolons, a title and decimals':
    'sep=;\nTop sites;;\n\nRang;Name;Anteil\n1;shop.example;1,5\n;;\n2;bücher.example;0,25\n',
  'a ranked list with tabs': 'shop.example\t1.5\nbücher.example\t2.5\n',
  'a ranked list with spaces': '1 shop.example\n2. bücher.example\n',
  'a table with two columns of hosts': 'Referrer,Domain,File\na.com,shop.example,a.txt\nb.com,bücher.example,b.txt\n',
  'hosts on one line': 'shop.example, bücher.example',
  "Chromium's preload list": `// Comment\n{\n  // More\n  "entries": [\n    { "name": "shop.example", "mode": "force-https" },\n    { "name": "pinned.example", "include_subdomains": true, "pins": "a" },\n    { "name": "bücher.example", "mode": "force-https", "include_subdomains": false }\n  ]\n}\n`,
};

export const LISTS = {
  ...TEXT_LISTS,
  'a zip archive': zipSync({
    'rules/a.xml': Buffer.from(XML),
    '__MACOSX/._a.xml': Buffer.from('\0'),
    'README.md': Buffer.from('Hi'),
  }),
};
