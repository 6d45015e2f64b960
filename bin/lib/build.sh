# Sourced by the scripts in bin/, which set $root to the checkout.
# shellcheck shell=bash disable=SC2154

fail() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 70
}

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || fail "Cannot find $java. Install a JDK, 17 or later, or set JAVA_HOME."

# Options of Maven. Three modules at a time fill two cores, since tests often wait. Threads of
# Maven 3.8 that may resume a download share its partial file, and can take it from each other.
# shellcheck disable=SC2034
in_parallel=(--threads 3 -Daether.connector.resumeDownloads=false)

# Directories count as well as files, because a deletion shows only in its directory's time.
is_stale() {
  [[ ! -f $1 ]] ||
    [[ -n $(cd "$root" && find . \( -name '.?*' -o -name target -o -name node_modules \) -prune -o \
      \( -name pom.xml -o -path '*/src/main' -o -path '*/src/main/*' \) -newer "$1" -print -quit) ]]
}

# Locks descriptor 9 until it is closed, so a killed build leaves no lock. macOS has no flock(1).
lock_builds() {
  if command -v flock >/dev/null; then
    flock 9
  else
    perl -e 'open(my $lock, ">&=", 9) or die $!; flock($lock, 2) or die $!'
  fi
}

# build_if_stale MODULE JAR
# The module's pom writes its self-contained jar where the property MODULE.jar says. The jar is
# renamed into place, so a JVM that is starting or running never reads half of one.
build_if_stale() {
  local module=$1 jar=$2 started=$root/target/build.started
  is_stale "$jar" || return 0
  mkdir -p "$root/target" || fail "Cannot build ${jar##*/}: the checkout is not writable."
  {
    lock_builds
    if is_stale "$jar"; then
      command -v mvn >/dev/null || fail "Cannot find mvn, which builds ${jar##*/}. Install Maven."
      echo "Building ${jar#"$root"/} ..." >&2
      touch "$started"
      (cd "$root" && MAVEN_OPTS="-Djansi.noreset=true ${MAVEN_OPTS-}" \
        mvn -B -q package -pl "$module" -am -Dmaven.test.skip=true \
        "-D${module##*/}.jar=$jar.new") </dev/null >&2 9>&- || fail "The build failed."
      # A source that was saved during the build must leave the jar stale.
      touch -r "$started" "$jar.new"
      mv -f "$jar.new" "$jar"
    fi
  } 9>"$root/target/build.lock"
}
