# shellcheck shell=bash
# What the scripts share: installing packages and building.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

# Each entry is a Debian package, then a command that succeeds if what it gives is there.
needed_to_run=(
  'g++ command -v c++'
  'pkg-config command -v pkg-config'
  'meson command -v meson'
  'ninja-build command -v ninja'
  'liborc-0.4-dev pkg-config orc-0.4'
  'liborc-0.4-dev-bin command -v orcc'
  'libfmt-dev pkg-config fmt'
  'libhwy-dev pkg-config libhwy'
  'libgstreamer1.0-dev pkg-config gstreamer-1.0'
  'libgstreamer-plugins-base1.0-dev pkg-config gstreamer-video-1.0'
  'gstreamer1.0-tools command -v gst-inspect-1.0'
  'gstreamer1.0-plugins-base gst-inspect-1.0 --exists appsrc'
  'gstreamer1.0-plugins-good gst-inspect-1.0 --exists pngenc'
  'libavformat-dev pkg-config libavformat'
  'libavcodec-dev pkg-config libavcodec'
  'libswresample-dev pkg-config libswresample'
  'libebur128-dev pkg-config libebur128'
  'nlohmann-json3-dev pkg-config nlohmann_json'
  'libpango1.0-dev pkg-config pangocairo'
  'fonts-dejavu-core test -d /usr/share/fonts'
)
needed_for_typelib=(
  'gobject-introspection command -v g-ir-scanner'
  'libgirepository1.0-dev pkg-config gobject-introspection-1.0'
)
# shellcheck disable=SC2034
needed_to_test=(
  "${needed_to_run[@]}"
  "${needed_for_typelib[@]}"
  'python3-gi test -d /usr/lib/python3/dist-packages/gi'
  'gstreamer1.0-plugins-bad gst-inspect-1.0 --exists h264parse'
  'gstreamer1.0-libav gst-inspect-1.0 --exists avdec_h264'
  'gstreamer1.0-plugins-ugly gst-inspect-1.0 --exists x264enc'
  'check pkg-config check'
  'ffmpeg command -v ffprobe'
  'mediainfo command -v mediainfo'
  'chromium command -v chromium'
  'parallel command -v parallel'
  'time test -x /usr/bin/time'
  'locales test -e /usr/share/i18n/locales/de_DE'
  'python3 command -v python3'
  'libzimg-dev pkg-config zimg'
  'libswscale-dev pkg-config libswscale'
  'libavfilter-dev pkg-config libavfilter'
  'libyuv-dev test -e /usr/include/libyuv.h'
)

die() {
  printf '%s\n' "$*" >&2
  exit "${failure_status:-1}"
}

install_missing() {
  local entry words missing=() as_root=()
  for entry in "$@"; do
    read -ra words <<<"$entry"
    "${words[@]:1}" >/dev/null 2>&1 || missing+=("${words[0]}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  command -v apt-get >/dev/null ||
    die "Install your system's equivalents of these Debian packages, then try again: ${missing[*]}"
  if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || die "Install these packages as root, then try again: ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing: ${missing[*]}"
  # One unreachable source need not stop the install.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
    die "Could not install: ${missing[*]}"
  # The next build must look for its optional dependencies again.
  rm -f -- "$build/build.ninja"
}

# Prints a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || die "$output"
}

# Takes options for meson.
# shellcheck disable=SC2120
configure() {
  if [ -f "$build/build.ninja" ]; then
    [ $# -eq 0 ] || quietly meson configure "$@" "$build"
  else
    local again=()
    [ ! -f "$build/meson-private/coredata.dat" ] || again=(--wipe)
    # A unity build takes half the time.
    quietly meson setup "${again[@]}" --buildtype=release -Dunity=on -Dunity_size=32 "$@" "$build" "$root"
  fi
}

# Takes targets for ninja.
compile() {
  if ninja -C "$build" -n "$@" 2>/dev/null | grep -q 'no work to do'; then return; fi
  echo "Building in $build; the first time takes a few minutes." >&2
  NINJA_STATUS='[%f of %t, %es] ' ninja -C "$build" "$@" >&2 || die "The build failed."
}

# Takes options for meson test, and prints the totals.
run_tests() {
  local status=0
  rm -f -- "$build"/meson-logs/totals*
  meson test -C "$build" --no-rebuild --print-errorlogs --logbase totals "$@" || status=$?
  # meson counts programs; this adds up the tests in them.
  awk -F '[ ,]+' '
    /^[0-9]+%: Checks:/ { passed += $3 - $5 - $7; failed += $5 + $7 }
    /^[0-9]+ passed, [0-9]+ failed$/ { passed += $1; failed += $3 }
    END { printf "%d passed, %d failed\n", passed, failed }' "$build"/meson-logs/totals*.txt
  return "$status"
}

# Takes a command of gst-itu, its synopsis, and its arguments. It does not return.
run_command() {
  if [[ ${3:-} == @(-h|--help) ]]; then
    echo "Usage: $0 $2"
    echo "Installs what is missing, builds, and runs 'gst-itu $1'. See: man $root/tools/gst-itu.1"
    exit
  fi
  install_missing "${needed_to_run[@]}"
  # A build from before FFmpeg was installed, or needed, must look for it again.
  [ -d "$build/gst/file" ] || rm -f -- "$build/build.ninja"
  configure
  compile gst/libgstitu.so gst/file/libgstitufile.so tools/gst-itu
  exec "$build/tools/gst-itu" "$1" "${@:3}"
}
