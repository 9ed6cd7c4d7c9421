# shellcheck shell=bash
# Finds the tools that the other scripts need, and installs those that are missing.
# What is built here is kept in $RMDP_CACHE, so only the first run is slow.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${RMDP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rmdp}
mkdir -p "$cache"
cache=$(cd "$cache" && pwd)
wasm_target=wasm32-unknown-unknown
PATH=$cache/tools/bin:$cache/gecko/bin:$cache/node/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

# Installs those of the given Debian packages that are missing. Fails where there is no apt.
need_debian() {
  has apt-get || return 1
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  say "Installing with apt: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq || say "apt-get update failed; using the package lists as they are"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

need_rust() {
  has cc || need_debian build-essential || fail "a C compiler is needed to link Rust programs"
  has cargo || need_debian rustc-web cargo-web || fail "Rust is needed: see https://rustup.rs"
}

need_rust_lints() {
  cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1 && return
  say "Installing clippy and rustfmt"
  if has rustup; then rustup component add clippy rustfmt; else need_debian rust-web-clippy rustfmt-web; fi
}

need_python() {
  python3 -c 'import ensurepip' 2>/dev/null || need_debian python3 python3-venv || fail "Python 3 is needed"
}

need_python_lints() {
  [ -x "$cache/python/bin/mypy" ] && return
  say "Installing Ruff and mypy in $cache"
  need_python
  python3 -m venv "$cache/python"
  "$cache/python/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0
}

# Vite needs Node.js 20.19, or 22.12 or later.
node_is_recent() {
  node -e 'const [a, b] = process.versions.node.split(".").map(Number);
    process.exit(a > 22 || (a === 22 && b >= 12) || (a === 20 && b >= 19) ? 0 : 1)'
}

need_node_packages() {
  has npm || need_debian nodejs npm || fail "Node.js is needed: see https://nodejs.org"
  if ! node_is_recent; then
    say "Installing Node.js 22 in $cache"
    npm install --prefix "$cache/node" --no-audit --no-fund node@22
    hash -r
  fi
  local installed=$root/www/node_modules/.installed-lock.json
  cmp -s "$root/www/package-lock.json" "$installed" && return
  say "Installing the page's npm packages"
  (cd "$root/www" && npm ci --no-audit --no-fund)
  cp "$root/www/package-lock.json" "$installed"
}

need_xz() {
  has xz || need_debian xz-utils || fail "xz is needed to pack the solver: see https://tukaani.org/xz"
}

# The headless shell comes first: it opens no window with a toolbar for each test, which saves a quarter of the time.
need_browser() {
  local name
  for name in "${CHROMIUM:-chromium-headless-shell}" chromium chromium-browser google-chrome; do
    has "$name" && CHROMIUM=$(command -v "$name") && export CHROMIUM && return
  done
  if need_debian chromium-headless-shell || need_debian chromium; then
    CHROMIUM=$(command -v chromium-headless-shell || command -v chromium) && export CHROMIUM
  else
    say "Installing Playwright's Chromium"
    (cd "$root/www" && npx playwright install chromium)
  fi
}

# Firefox and WebKit are optional, so they are installed only on request.
install_engines() {
  has firefox || need_debian firefox-esr || fail "Firefox could not be installed"
  need_debian webkit2gtk-driver xvfb || fail "WebKitGTK's driver could not be installed"
  has geckodriver && return
  say "Installing geckodriver in $cache"
  if has micromamba && micromamba create --quiet --yes --prefix "$cache/gecko" --channel conda-forge geckodriver; then
    return
  fi
  cargo install --quiet --debug --locked --root "$cache/gecko" geckodriver --version 0.37.1
}

# Names the engines that are installed to www/playwright.config.ts, and says which they are.
find_engines() {
  local found=Chromium
  FIREFOX=$(command -v "${FIREFOX:-firefox-esr}" || command -v firefox || true)
  GECKODRIVER=$(command -v "${GECKODRIVER:-geckodriver}" || true)
  WEBKIT_DRIVER=$(command -v "${WEBKIT_DRIVER:-WebKitWebDriver}" || true)
  if [ -n "$FIREFOX" ] && [ -n "$GECKODRIVER" ]; then found+=", Firefox"; else
    say "Not testing in Firefox: it needs firefox and geckodriver"
    GECKODRIVER=
  fi
  if [ -n "$WEBKIT_DRIVER" ] && has Xvfb; then found+=", WebKit"; else
    say "Not testing in WebKit: it needs WebKitWebDriver and Xvfb"
    WEBKIT_DRIVER=
  fi
  export FIREFOX GECKODRIVER WEBKIT_DRIVER
  say "Browser tests in $found"
}

# The first install runs beside the second, since each spends minutes on few cores.
need_wasm_tools() {
  local version installing=
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' "$root/Cargo.lock")
  if ! has wasm-pack; then
    say "Installing wasm-pack in $cache (a few minutes)"
    cargo install --quiet --debug --locked --root "$cache/tools" wasm-pack --version 0.15.1 &
    installing=$!
  fi
  if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
    say "Installing wasm-bindgen $version in $cache (a few minutes)"
    cargo install --quiet --debug --force --root "$cache/tools" wasm-bindgen-cli --version "$version"
  fi
  [ -z "$installing" ] || wait "$installing"
  hash -r
}

# Builds the standard library for wasm from Debian's sources, and a compiler that uses it, in the folder $1.
build_debian_toolchain() {
  local folder=$1 host libraries=$1/lib/rustlib/$wasm_target/lib
  say "Building Rust's standard library for WebAssembly in $cache (a few minutes)"
  rm -rf "$folder"
  mkdir -p "$folder/empty/src" "$folder/bin" "$libraries"
  printf '[package]\nname = "empty"\nedition = "2021"\n[workspace]\n' >"$folder/empty/Cargo.toml"
  touch "$folder/empty/src/lib.rs"
  (cd "$folder/empty" && RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
    RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
    /usr/bin/cargo build --quiet --release --target-dir target --target $wasm_target -Zbuild-std=std,panic_abort)
  cp "$folder/empty/target/$wasm_target/release/deps/"*.{rlib,rmeta} "$libraries"
  rm -rf "$libraries"/libempty-* "$folder/empty"
  host=$(/usr/bin/rustc --print host-tuple)
  ln -s "/usr/lib/rustlib/$host" "$folder/lib/rustlib/$host"
  ln -s /usr/bin/cargo /usr/bin/cargo-clippy "$folder/bin"
  # shellcheck disable=SC2016
  printf '#!/bin/sh\nexec /usr/bin/rustc --sysroot "$SYSROOT" "$@"\n' >"$folder/bin/rustc"
  chmod +x "$folder/bin/rustc"
}

debian_toolchain() { echo "$cache/rust-$(/usr/bin/rustc --version 2>/dev/null | cut -d' ' -f2)"; }

# Makes `cargo` and `rustc` in this shell able to build for wasm: by rustup if it can, else by Debian's packages.
use_wasm_toolchain() {
  export CARGO_TARGET_DIR=$root/target/wasm
  [ -d "$(rustc --print target-libdir --target $wasm_target)" ] && return
  if [ ! -x "$(debian_toolchain)/bin/rustc" ] && has rustup; then
    say "Adding the $wasm_target target with rustup"
    rustup target add $wasm_target && return
    say "rustup cannot download it; using Debian's Rust for WebAssembly instead"
  fi
  need_debian rustc-web cargo-web rust-web-src rust-web-clippy ||
    fail "no way to build for WebAssembly: install rustup, then run 'rustup target add $wasm_target'"

  # Debian's compiler comes without a linker.
  local linker
  linker=$(rustc --print target-libdir)/../bin/rust-lld
  [ -x "$linker" ] || { need_debian lld && linker=wasm-ld; }
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker

  local folder
  folder=$(debian_toolchain)
  [ -x "$folder/bin/rustc" ] || build_debian_toolchain "$folder"
  export SYSROOT=$folder PATH=$folder/bin:$PATH
  hash -r
}
