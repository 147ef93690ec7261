<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="USA.gov">
    <target host="usa.gov" />
    <target host="www.usa.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The White House">
    <target host="whitehouse.gov" />
    <target host="www.whitehouse.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="NASA">
    <target host="nasa.gov" />
    <target host="www.nasa.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="CDC">
    <target host="cdc.gov" />
    <target host="www.cdc.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="NIH">
    <target host="nih.gov" />
    <target host="www.nih.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="IRS">
    <target host="irs.gov" />
    <target host="www.irs.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Library of Congress">
    <target host="loc.gov" />
    <target host="www.loc.gov" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="GOV.UK">
    <target host="www.gov.uk" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="NHS">
    <target host="www.nhs.uk" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Canada.ca">
    <target host="canada.ca" />
    <target host="www.canada.ca" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="European Union">
    <target host="europa.eu" />
    <target host="commission.europa.eu" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="United Nations">
    <target host="un.org" />
    <target host="www.un.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="World Health Organization">
    <target host="www.who.int" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Amnesty International">
    <target host="amnesty.org" />
    <target host="www.amnesty.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Human Rights Watch">
    <target host="hrw.org" />
    <target host="www.hrw.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="ACLU">
    <target host="aclu.org" />
    <target host="www.aclu.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="EFF">
    <target host="eff.org" />
    <target host="www.eff.org" />
    <target host="ssd.eff.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Tor Project">
    <target host="torproject.org" />
    <target host="www.torproject.org" />
    <target host="blog.torproject.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Freedom of the Press Foundation">
    <target host="freedom.press" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Let's Encrypt">
    <target host="letsencrypt.org" />
    <target host="www.letsencrypt.org" />
    <target host="community.letsencrypt.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
