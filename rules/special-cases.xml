<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="BBC">
    <target host="bbc.co.uk" />
    <target host="www.bbc.co.uk" />
    <target host="bbc.com" />
    <target host="www.bbc.com" />
    <rule from="^http://(?:www\.)?bbc\.(co\.uk|com)/" to="https://www.bbc.$1/" />
    <test url="http://bbc.co.uk/news" />
  </ruleset>
  <ruleset name="Gravatar">
    <target host="gravatar.com" />
    <target host="*.gravatar.com" />
    <rule from="^http://(?:www\.|[0-2]\.)?gravatar\.com/avatar/" to="https://secure.gravatar.com/avatar/" />
    <rule from="^http:" to="https:" />
    <test url="http://0.gravatar.com/avatar/0" />
  </ruleset>
  <ruleset name="Hacker News">
    <target host="ycombinator.com" />
    <target host="www.ycombinator.com" />
    <target host="news.ycombinator.com" />
    <securecookie host="^news\.ycombinator\.com$" name=".+" />
    <rule from="^http://ycombinator\.com/" to="https://www.ycombinator.com/" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <!-- Revocation lists and issuer certificates are meant to travel over plain HTTP. -->
  <ruleset name="DigiCert">
    <target host="digicert.com" />
    <target host="*.digicert.com" />
    <exclusion pattern="^http://(?:ocsp|crl\d?|cacerts|timestamp)\.digicert\.com/" />
    <rule from="^http:" to="https:" />
    <test url="http://ocsp.digicert.com/" />
    <test url="http://www.digicert.com/" />
  </ruleset>
  <ruleset name="Microsoft home">
    <target host="microsoft.com" />
    <target host="www.microsoft.com" />
    <exclusion pattern="^http://www\.microsoft\.com/(?:pki|pkiops)/" />
    <rule from="^http://(?:www\.)?microsoft\.com/" to="https://www.microsoft.com/" />
    <test url="http://www.microsoft.com/pki/certs/" />
  </ruleset>
  <!-- Programs compare these namespace names letter by letter. -->
  <ruleset name="W3C">
    <target host="w3.org" />
    <target host="www.w3.org" />
    <exclusion pattern="^http://www\.w3\.org/(?:1999|2000|2001)/" />
    <rule from="^http://(?:www\.)?w3\.org/" to="https://www.w3.org/" />
    <test url="http://www.w3.org/2000/svg" />
  </ruleset>
</rulesets>
