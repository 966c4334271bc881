# shellcheck shell=bash
# What the scripts share: installing what is missing, and saying so first.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}

say() { printf '%s\n' "$*" >&2; }

# Installs any of these Debian packages that are missing. Elsewhere it does nothing.
need_packages() {
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing with apt-get: ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || {
      say "There is no sudo. As root, run: apt-get install ${missing[*]}"
      exit 1
    }
    as_root=(sudo)
  fi
  # One unreachable source should not stop an install that the others can serve.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# A Rust tool chain with a linker.
need_rust() {
  command -v cargo >/dev/null || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  command -v cargo >/dev/null || {
    say "cargo is missing. Install Rust from https://rustup.rs, then run this again."
    exit 1
  }
  command -v cc >/dev/null || need_packages gcc libc6-dev
}

# That, and a Vulkan driver: Mesa's, if there is no other.
need_basics() {
  need_rust
  local packages=(libvulkan1)
  compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null ||
    compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null || packages+=(mesa-vulkan-drivers)
  need_packages "${packages[@]}"
}

# The libraries that a window loads under X11.
need_window_libraries() {
  need_packages libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0
}

# Makes the Python environment "$target/python/NAME" hold the packages in a requirements file.
need_python() {
  local name=$1 requirements=$2
  local folder=$target/python/$name
  cmp -s "$requirements" "$folder/requirements.txt" && return 0
  python3 -c 'import ensurepip' 2>/dev/null || need_packages python3 python3-venv
  say "Installing with pip, into $folder: $(grep -v '^#' "$requirements" | xargs)"
  python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check -r "$requirements" >&2
  cp "$requirements" "$folder/requirements.txt"
}

# Makes "$target/node" hold one version of an npm package, and lets Node.js find it.
need_node() {
  local package=$1 version=$2
  export NODE_PATH=$target/node/node_modules
  hash node npm 2>/dev/null || need_packages nodejs npm
  grep -qs "\"$version\"" "$NODE_PATH/$package/package.json" && return 0
  say "Installing with npm, into $target/node: $package@$version"
  npm install --silent --no-save --ignore-scripts --prefix "$target/node" "$package@$version" >&2
}

# Prints the path of a program that installs from conda-forge, if there is one.
conda_installer() { type -P micromamba || type -P mamba || type -P conda || true; }

# Installs packages from conda-forge, into a new folder.
install_from_conda() {
  local folder=$1 installer
  installer=$(conda_installer)
  say "Installing with ${installer##*/} from conda-forge, into $folder: ${*:2}"
  "$installer" create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "${@:2}" >&2
}

# Makes "$target/lavapipe-VERSION" hold a current lavapipe, and sets `current_lavapipe` to its Vulkan
# manifest. Debian's own is several years older. Fails if there is nothing to install it with.
need_current_lavapipe() {
  local version=26.2.3
  local folder=$target/lavapipe-$version
  current_lavapipe=$folder/share/vulkan/icd.d/lvp_icd.$(uname -m).json
  [[ -f $current_lavapipe ]] && return 0
  [[ -n $(conda_installer) ]] || {
    say "lavapipe $version comes from conda-forge. Install micromamba, mamba or conda to use it."
    return 1
  }
  install_from_conda "$folder" "mesa-lavapipe=$version"
}

# Sets `cross_cargo` to a command that runs Cargo with a compiler for this target triple. The usual
# compiler serves if it has the target. Otherwise one comes from conda-forge, or rustup adds the target.
# shellcheck disable=SC2034
need_rust_target() {
  local triple=$1 version=1.96.0
  local folder=$target/rust-$version
  cross_cargo=(cargo)
  [[ -d $(rustc --print target-libdir --target "$triple") ]] && return 0
  if [[ ! -d $folder/lib/rustlib/$triple ]]; then
    if [[ -z $(conda_installer) ]]; then
      say "Installing with rustup: the target $triple"
      rustup target add "$triple" >&2
      return
    fi
    install_from_conda "$folder" "rust=$version" \
      rust-std-{wasm32-unknown-unknown,x86_64-pc-windows-msvc,aarch64-apple-darwin}="$version"
  fi
  cross_cargo=(env "PATH=$folder/bin:$PATH" "RUSTC=$folder/bin/rustc" "$folder/bin/cargo")
}

# Unless BAITBALL names a binary to use, builds one and sets it.
need_baitball() {
  [[ -n ${BAITBALL:-} ]] && return 0
  build_release
  BAITBALL=$target/release/baitball
}

build_release() {
  cargo build --release --locked --manifest-path "$root/Cargo.toml" --target-dir "$target"
}
