# shellcheck shell=bash
# Installs what is missing, and says what and why. The other scripts source this from the project's root.

LEEWAY_CACHE="${LEEWAY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/leeway}"
PATH="$LEEWAY_CACHE/tools/bin:$PWD/node_modules/.bin:$PATH:$HOME/.cargo/bin"
export PATH

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# install_package WHY DEBIAN_PACKAGES HOMEBREW_ARGUMENTS
install_package() {
  say "Installing $1"
  # shellcheck disable=SC2086 # the lists are meant to split
  if has apt-get; then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2
  elif has brew && [ -n "$3" ]; then
    brew install $3
  else
    fail "cannot install $1: there is neither apt-get nor brew. Install it yourself and run this again."
  fi
}

install_debian_rust() {
  install_package "Debian's Rust and its sources, $1" "rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web" ""
}

# Cargo.toml's rust-version.
rust_is_recent() {
  local wanted
  wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' Cargo.toml)
  [ "$(rustc --version | sed 's/^rustc 1\.\([0-9]*\).*/\1/')" -ge "$wanted" ]
}

need_rust() {
  has cc || install_package "a C toolchain, whose linker Rust uses" build-essential ""
  if has rustup; then
    rust_is_recent || { say "Updating Rust, which is too old"; rustup update stable; }
  elif ! has cargo; then
    has apt-get || fail "Rust is missing. Install it with rustup and run this again."
    install_debian_rust "to compile the solvers"
  fi
  rust_is_recent || fail "$(rustc --version) is older than the rust-version in Cargo.toml. Update it and run this again."
}

# Debian ships no standard library for WebAssembly, so its compiler builds one from source.
use_debian_wasm() {
  if [ ! -x /usr/bin/rustc ] || [ ! -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]; then
    install_debian_rust "to build the standard library for WebAssembly"
  fi
  local llvm
  llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  has "wasm-ld-$llvm" || install_package "the WebAssembly linker" "lld-$llvm" ""
  WASM_TARGET_DIR="$WASM_TARGET_DIR/debian"
  WASM_ENV=("PATH=/usr/bin:$PATH" RUSTC_BOOTSTRAP=1 "CARGO_UNSTABLE_BUILD_STD=std,panic_abort")
}

need_wasm() {
  need_rust
  WASM_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/target}"
  WASM_ENV=("PATH=$PATH")
  if [ "${LEEWAY_TOOLCHAIN:-}" = debian ]; then
    use_debian_wasm
  elif [ ! -d "$(rustc --print sysroot)/lib/rustlib/wasm32-unknown-unknown" ]; then
    say "Adding Rust's WebAssembly target"
    if ! has rustup || ! rustup target add wasm32-unknown-unknown; then use_debian_wasm; fi
  fi
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
    say "Installing wasm-bindgen $version, which joins Rust to JavaScript (about two minutes)"
    cargo install wasm-bindgen-cli --version "$version" --bin wasm-bindgen --debug --force --root "$LEEWAY_CACHE/tools"
  fi
}

# wasm_cargo SUBCOMMAND ARGUMENTS...
wasm_cargo() {
  env "${WASM_ENV[@]}" CARGO_TARGET_DIR="$WASM_TARGET_DIR" \
    cargo "$1" --locked --target wasm32-unknown-unknown --no-default-features "${@:2}"
}

need_node() {
  has npm || install_package "Node.js, which bundles and serves the page" "nodejs npm" node
  if ! cmp -s package-lock.json node_modules/.installed-lock; then
    say "Installing the npm packages: the editor, the bundler and the test tools"
    npm ci --ignore-scripts --no-audit --no-fund
    cp package-lock.json node_modules/.installed-lock
  fi
}

find_browser() {
  local name
  for name in "${CHROMIUM:-}" chromium chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome" /Applications/Chromium.app/Contents/MacOS/Chromium; do
    if [ -n "$name" ] && has "$name"; then
      CHROMIUM=$(command -v "$name")
      export CHROMIUM
      return 0
    fi
  done
  return 1
}

need_browser() {
  find_browser && return
  install_package "Chromium, to try the page" "chromium fonts-dejavu-core" "--cask google-chrome"
  find_browser || fail "no Chromium was found. Set CHROMIUM to its path."
}

need_linters() {
  if ! cargo clippy --version >/dev/null 2>&1 || ! cargo fmt --version >/dev/null 2>&1; then
    if has rustup; then
      say "Adding clippy and rustfmt"
      rustup component add clippy rustfmt
    else
      install_debian_rust "for clippy and rustfmt"
    fi
  fi
  has shellcheck || install_package "ShellCheck, to lint the scripts" shellcheck shellcheck
}
