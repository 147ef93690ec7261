<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="Google">
    <target host="google.com" />
    <target host="www.google.com" />
    <target host="mail.google.com" />
    <target host="accounts.google.com" />
    <target host="docs.google.com" />
    <target host="drive.google.com" />
    <target host="maps.google.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Google Fonts">
    <target host="fonts.googleapis.com" />
    <target host="fonts.gstatic.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="YouTube">
    <target host="youtube.com" />
    <target host="www.youtube.com" />
    <target host="m.youtube.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bing">
    <target host="bing.com" />
    <target host="www.bing.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="DuckDuckGo">
    <target host="duckduckgo.com" />
    <target host="*.duckduckgo.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Startpage">
    <target host="startpage.com" />
    <target host="www.startpage.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Ecosia">
    <target host="ecosia.org" />
    <target host="www.ecosia.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Yahoo">
    <target host="yahoo.com" />
    <target host="www.yahoo.com" />
    <target host="mail.yahoo.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Apple">
    <target host="apple.com" />
    <target host="www.apple.com" />
    <target host="support.apple.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="iCloud">
    <target host="icloud.com" />
    <target host="www.icloud.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Microsoft">
    <target host="support.microsoft.com" />
    <target host="learn.microsoft.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Outlook">
    <target host="outlook.com" />
    <target host="www.outlook.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Proton">
    <target host="proton.me" />
    <target host="*.proton.me" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Fastmail">
    <target host="fastmail.com" />
    <target host="www.fastmail.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Tuta">
    <target host="tuta.com" />
    <target host="www.tuta.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Dropbox">
    <target host="dropbox.com" />
    <target host="www.dropbox.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Box">
    <target host="box.com" />
    <target host="www.box.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Zoom">
    <target host="zoom.us" />
    <target host="www.zoom.us" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Slack">
    <target host="slack.com" />
    <target host="*.slack.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Notion">
    <target host="notion.so" />
    <target host="www.notion.so" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Trello">
    <target host="trello.com" />
    <target host="www.trello.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Figma">
    <target host="figma.com" />
    <target host="www.figma.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Canva">
    <target host="canva.com" />
    <target host="www.canva.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Adobe">
    <target host="adobe.com" />
    <target host="www.adobe.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Facebook">
    <target host="facebook.com" />
    <target host="www.facebook.com" />
    <target host="m.facebook.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Instagram">
    <target host="instagram.com" />
    <target host="www.instagram.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="WhatsApp">
    <target host="whatsapp.com" />
    <target host="www.whatsapp.com" />
    <target host="web.whatsapp.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="X">
    <target host="x.com" />
    <target host="www.x.com" />
    <target host="twitter.com" />
    <target host="www.twitter.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="LinkedIn">
    <target host="linkedin.com" />
    <target host="www.linkedin.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Reddit">
    <target host="reddit.com" />
    <target host="*.reddit.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Pinterest">
    <target host="pinterest.com" />
    <target host="www.pinterest.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="TikTok">
    <target host="tiktok.com" />
    <target host="www.tiktok.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Tumblr">
    <target host="tumblr.com" />
    <target host="www.tumblr.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Mastodon">
    <target host="mastodon.social" />
    <target host="joinmastodon.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bluesky">
    <target host="bsky.app" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Discord">
    <target host="discord.com" />
    <target host="www.discord.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Telegram">
    <target host="telegram.org" />
    <target host="www.telegram.org" />
    <target host="web.telegram.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Signal">
    <target host="signal.org" />
    <target host="www.signal.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Medium">
    <target host="medium.com" />
    <target host="www.medium.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Substack">
    <target host="substack.com" />
    <target host="www.substack.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Quora">
    <target host="quora.com" />
    <target host="www.quora.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Flickr">
    <target host="flickr.com" />
    <target host="www.flickr.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Imgur">
    <target host="imgur.com" />
    <target host="www.imgur.com" />
    <target host="i.imgur.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Vimeo">
    <target host="vimeo.com" />
    <target host="www.vimeo.com" />
    <target host="player.vimeo.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Twitch">
    <target host="twitch.tv" />
    <target host="www.twitch.tv" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Netflix">
    <target host="netflix.com" />
    <target host="www.netflix.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Spotify">
    <target host="spotify.com" />
    <target host="www.spotify.com" />
    <target host="open.spotify.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="SoundCloud">
    <target host="soundcloud.com" />
    <target host="www.soundcloud.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bandcamp">
    <target host="bandcamp.com" />
    <target host="www.bandcamp.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Steam">
    <target host="store.steampowered.com" />
    <target host="steamcommunity.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bitwarden">
    <target host="bitwarden.com" />
    <target host="*.bitwarden.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="1Password">
    <target host="1password.com" />
    <target host="*.1password.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
