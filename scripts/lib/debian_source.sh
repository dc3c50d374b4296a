# shellcheck shell=bash
# Debian's source packages, fetched without root and without touching apt's own settings.

# Kept outside the checkout, so that removing build/ does not cost an hour.
cache=${PROXLENS_CACHE_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/proxlens}

# debian_mirror: prints the mirror that apt uses here.
debian_mirror() {
  # shellcheck disable=SC2016  # apt expands these.
  apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Label: Debian' 'Identifier: Packages' |
    awk '$2 !~ /-/ && !found++ { print $1 } END { if (!found) print "http://deb.debian.org/debian" }'
}

# debian_source RELEASE PACKAGE: unpacks it once, with Debian's patches, and prints its folder.
debian_source() (
  set -e
  local release=$1 package=$2
  local state=$cache/apt/$release folder=$cache/sources/$release/$package
  if [[ ! -d $folder ]]; then
    local apt=(apt-get -qq -o "Dir::Etc::sourcelist=$state/sources.list" -o Dir::Etc::sourceparts=-
      -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state" -o APT::Sandbox::User=root)
    mkdir -p "$state/lists/partial" "$folder.partial"
    echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
      "$(debian_mirror) $release main" >"$state/sources.list"
    if [[ -z $(find "$state" -name updated -mmin -60) ]]; then
      "${apt[@]}" update >&2
      touch "$state/updated"
    fi
    cd "$folder.partial"
    rm -rf ./*/
    if ! "${apt[@]}" source "$package" >&2; then
      echo "The mirror lacks part of $package. Trying it without Debian's patches." >&2
      "${apt[@]}" source --tar-only "$package" >&2
      tar -xf ./*.orig.tar.?z
    fi
    mv ./*/ "$folder"
    rm -rf "$folder.partial"
  fi
  echo "$folder"
)
