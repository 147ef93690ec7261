<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="The Guardian">
    <target host="theguardian.com" />
    <target host="www.theguardian.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The New York Times">
    <target host="nytimes.com" />
    <target host="www.nytimes.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Washington Post">
    <target host="washingtonpost.com" />
    <target host="www.washingtonpost.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Wall Street Journal">
    <target host="wsj.com" />
    <target host="www.wsj.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Reuters">
    <target host="reuters.com" />
    <target host="www.reuters.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Associated Press">
    <target host="apnews.com" />
    <target host="www.apnews.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="NPR">
    <target host="npr.org" />
    <target host="www.npr.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="CNN">
    <target host="cnn.com" />
    <target host="www.cnn.com" />
    <target host="edition.cnn.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bloomberg">
    <target host="bloomberg.com" />
    <target host="www.bloomberg.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Financial Times">
    <target host="ft.com" />
    <target host="www.ft.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Economist">
    <target host="economist.com" />
    <target host="www.economist.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Atlantic">
    <target host="theatlantic.com" />
    <target host="www.theatlantic.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="ProPublica">
    <target host="propublica.org" />
    <target host="www.propublica.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Al Jazeera">
    <target host="aljazeera.com" />
    <target host="www.aljazeera.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Deutsche Welle">
    <target host="dw.com" />
    <target host="www.dw.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Der Spiegel">
    <target host="spiegel.de" />
    <target host="www.spiegel.de" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Die Zeit">
    <target host="zeit.de" />
    <target host="www.zeit.de" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Tagesschau">
    <target host="tagesschau.de" />
    <target host="www.tagesschau.de" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="heise">
    <target host="heise.de" />
    <target host="www.heise.de" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Le Monde">
    <target host="lemonde.fr" />
    <target host="www.lemonde.fr" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Le Figaro">
    <target host="lefigaro.fr" />
    <target host="www.lefigaro.fr" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="El País">
    <target host="elpais.com" />
    <target host="www.elpais.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Corriere della Sera">
    <target host="corriere.it" />
    <target host="www.corriere.it" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="NOS">
    <target host="nos.nl" />
    <target host="www.nos.nl" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="NRK">
    <target host="nrk.no" />
    <target host="www.nrk.no" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="CBC">
    <target host="cbc.ca" />
    <target host="www.cbc.ca" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Hindu">
    <target host="thehindu.com" />
    <target host="www.thehindu.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Ars Technica">
    <target host="arstechnica.com" />
    <target host="www.arstechnica.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wired">
    <target host="wired.com" />
    <target host="www.wired.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Verge">
    <target host="theverge.com" />
    <target host="www.theverge.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="The Register">
    <target host="theregister.com" />
    <target host="www.theregister.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="TechCrunch">
    <target host="techcrunch.com" />
    <target host="www.techcrunch.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="LWN">
    <target host="lwn.net" />
    <target host="www.lwn.net" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="ESPN">
    <target host="espn.com" />
    <target host="www.espn.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
