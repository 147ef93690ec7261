<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="Wikipedia">
    <target host="wikipedia.org" />
    <target host="*.wikipedia.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wiktionary">
    <target host="wiktionary.org" />
    <target host="*.wiktionary.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wikimedia">
    <target host="wikimedia.org" />
    <target host="*.wikimedia.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wikidata">
    <target host="wikidata.org" />
    <target host="*.wikidata.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wikibooks">
    <target host="wikibooks.org" />
    <target host="*.wikibooks.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wikiquote">
    <target host="wikiquote.org" />
    <target host="*.wikiquote.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wikisource">
    <target host="wikisource.org" />
    <target host="*.wikisource.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wikivoyage">
    <target host="wikivoyage.org" />
    <target host="*.wikivoyage.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="MediaWiki">
    <target host="mediawiki.org" />
    <target host="www.mediawiki.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Internet Archive">
    <target host="archive.org" />
    <target host="www.archive.org" />
    <target host="web.archive.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Britannica">
    <target host="britannica.com" />
    <target host="www.britannica.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Merriam-Webster">
    <target host="merriam-webster.com" />
    <target host="www.merriam-webster.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Project Gutenberg">
    <target host="gutenberg.org" />
    <target host="www.gutenberg.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="OpenStreetMap">
    <target host="openstreetmap.org" />
    <target host="www.openstreetmap.org" />
    <target host="wiki.openstreetmap.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="arXiv">
    <target host="arxiv.org" />
    <target host="www.arxiv.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Nature">
    <target host="nature.com" />
    <target host="www.nature.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Science">
    <target host="science.org" />
    <target host="www.science.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="JSTOR">
    <target host="jstor.org" />
    <target host="www.jstor.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="ORCID">
    <target host="orcid.org" />
    <target host="www.orcid.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="DOI">
    <target host="doi.org" />
    <target host="www.doi.org" />
    <target host="dx.doi.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Khan Academy">
    <target host="khanacademy.org" />
    <target host="www.khanacademy.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Coursera">
    <target host="coursera.org" />
    <target host="www.coursera.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="edX">
    <target host="edx.org" />
    <target host="www.edx.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Duolingo">
    <target host="duolingo.com" />
    <target host="www.duolingo.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="MIT">
    <target host="mit.edu" />
    <target host="www.mit.edu" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Stanford">
    <target host="stanford.edu" />
    <target host="www.stanford.edu" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Harvard">
    <target host="harvard.edu" />
    <target host="www.harvard.edu" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="IMDb">
    <target host="imdb.com" />
    <target host="www.imdb.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Goodreads">
    <target host="goodreads.com" />
    <target host="www.goodreads.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wolfram Alpha">
    <target host="wolframalpha.com" />
    <target host="www.wolframalpha.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Creative Commons">
    <target host="creativecommons.org" />
    <target host="www.creativecommons.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Mayo Clinic">
    <target host="mayoclinic.org" />
    <target host="www.mayoclinic.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
