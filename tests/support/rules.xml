<!-- One ruleset for each kind of case that the tests need. -->
<rulesets>
  <ruleset name="Plain">
    <target host="plain.test" />
    <target host="www.plain.test" />
    <target host="cdn.test" />
    <target host="frame.test" />
    <target host="bücher.test" />
    <target host="neverssl.com" />
    <target host="captive.apple.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wild">
    <target host="wild.test" />
    <target host="*.wild.test" />
    <securecookie host=".+" name="^id" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Swap">
    <target host="swap.test" />
    <target host="outranked.test" />
    <rule from="^http://(swap|outranked)\.test/" to="https://secure.$1.test/" />
  </ruleset>
  <ruleset name="Paths">
    <target host="paths.test" />
    <exclusion pattern="^http://paths\.test/plain/" />
    <securecookie host=".+" name=".+" />
    <rule from="^http://paths\.test/old/(\w+)\.html" to="https://paths.test/new/$1" />
    <rule from="^http://paths\.test/(?!Legacy)" to="https://paths.test/" />
  </ruleset>
  <!-- No DNR rule can hold a backreference. -->
  <ruleset name="Hooked">
    <target host="hooked.test" />
    <rule from="^http://hooked\.test/(\w+)/\1/" to="https://hooked.test/twice/$1/" />
  </ruleset>
  <ruleset name="Complex">
    <target host="a.*.complex.test" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Elsewhere">
    <target host="moved.test" />
    <rule from="^http://moved\.test/" to="https://elsewhere.test/" />
  </ruleset>
  <ruleset name="Mixed" platform="mixedcontent">
    <target host="mixed.test" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="&lt;img src=x id=injected&gt;" default_off="&lt;b id=injected&gt;expired&lt;/b&gt;">
    <target host="off.test" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
