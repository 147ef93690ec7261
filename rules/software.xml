<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="GitHub">
    <target host="github.com" />
    <target host="*.github.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="GitHub content">
    <target host="githubusercontent.com" />
    <target host="*.githubusercontent.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="GitLab">
    <target host="gitlab.com" />
    <target host="www.gitlab.com" />
    <target host="about.gitlab.com" />
    <target host="docs.gitlab.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bitbucket">
    <target host="bitbucket.org" />
    <target host="www.bitbucket.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Codeberg">
    <target host="codeberg.org" />
    <target host="www.codeberg.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="SourceForge">
    <target host="sourceforge.net" />
    <target host="www.sourceforge.net" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Stack Overflow">
    <target host="stackoverflow.com" />
    <target host="www.stackoverflow.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Stack Exchange">
    <target host="stackexchange.com" />
    <target host="www.stackexchange.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Super User">
    <target host="superuser.com" />
    <target host="www.superuser.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Server Fault">
    <target host="serverfault.com" />
    <target host="www.serverfault.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Ask Ubuntu">
    <target host="askubuntu.com" />
    <target host="www.askubuntu.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Python">
    <target host="python.org" />
    <target host="www.python.org" />
    <target host="docs.python.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Node.js">
    <target host="nodejs.org" />
    <target host="www.nodejs.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Rust">
    <target host="rust-lang.org" />
    <target host="www.rust-lang.org" />
    <target host="doc.rust-lang.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Go">
    <target host="go.dev" />
    <target host="pkg.go.dev" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Ruby">
    <target host="ruby-lang.org" />
    <target host="www.ruby-lang.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="PHP">
    <target host="php.net" />
    <target host="www.php.net" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Perl">
    <target host="perl.org" />
    <target host="www.perl.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="TypeScript">
    <target host="typescriptlang.org" />
    <target host="www.typescriptlang.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Kotlin">
    <target host="kotlinlang.org" />
    <target host="www.kotlinlang.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Swift">
    <target host="swift.org" />
    <target host="www.swift.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Haskell">
    <target host="haskell.org" />
    <target host="www.haskell.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="PostgreSQL">
    <target host="postgresql.org" />
    <target host="www.postgresql.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="SQLite">
    <target host="sqlite.org" />
    <target host="www.sqlite.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="MariaDB">
    <target host="mariadb.org" />
    <target host="www.mariadb.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Redis">
    <target host="redis.io" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Docker">
    <target host="docker.com" />
    <target host="www.docker.com" />
    <target host="docs.docker.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Kubernetes">
    <target host="kubernetes.io" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Linux kernel">
    <target host="kernel.org" />
    <target host="www.kernel.org" />
    <target host="git.kernel.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Debian">
    <target host="debian.org" />
    <target host="www.debian.org" />
    <target host="wiki.debian.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Ubuntu">
    <target host="ubuntu.com" />
    <target host="www.ubuntu.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Fedora">
    <target host="fedoraproject.org" />
    <target host="www.fedoraproject.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Arch Linux">
    <target host="archlinux.org" />
    <target host="www.archlinux.org" />
    <target host="wiki.archlinux.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="FreeBSD">
    <target host="freebsd.org" />
    <target host="www.freebsd.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="GNU">
    <target host="gnu.org" />
    <target host="www.gnu.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="KDE">
    <target host="kde.org" />
    <target host="www.kde.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="GNOME">
    <target host="gnome.org" />
    <target host="www.gnome.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Apache">
    <target host="apache.org" />
    <target host="www.apache.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Mozilla">
    <target host="mozilla.org" />
    <target host="www.mozilla.org" />
    <target host="developer.mozilla.org" />
    <target host="addons.mozilla.org" />
    <target host="support.mozilla.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="LibreOffice">
    <target host="libreoffice.org" />
    <target host="www.libreoffice.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="VideoLAN">
    <target host="videolan.org" />
    <target host="www.videolan.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Blender">
    <target host="blender.org" />
    <target host="www.blender.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="GIMP">
    <target host="gimp.org" />
    <target host="www.gimp.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Git">
    <target host="git-scm.com" />
    <target host="www.git-scm.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="curl">
    <target host="curl.se" />
    <target host="www.curl.se" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="OpenSSL">
    <target host="openssl.org" />
    <target host="www.openssl.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="IETF">
    <target host="ietf.org" />
    <target host="www.ietf.org" />
    <target host="datatracker.ietf.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="RFC Editor">
    <target host="rfc-editor.org" />
    <target host="www.rfc-editor.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="WHATWG">
    <target host="whatwg.org" />
    <target host="*.whatwg.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="jQuery">
    <target host="jquery.com" />
    <target host="www.jquery.com" />
    <target host="code.jquery.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="jsDelivr">
    <target host="jsdelivr.com" />
    <target host="www.jsdelivr.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="React">
    <target host="react.dev" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Vue">
    <target host="vuejs.org" />
    <target host="www.vuejs.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="WordPress">
    <target host="wordpress.org" />
    <target host="www.wordpress.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Drupal">
    <target host="drupal.org" />
    <target host="www.drupal.org" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Cloudflare">
    <target host="cloudflare.com" />
    <target host="www.cloudflare.com" />
    <target host="cdnjs.cloudflare.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
