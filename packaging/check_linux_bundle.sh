#!/usr/bin/env bash
# Builds the Linux archive and uses it as an analyst would: away from the checkout, with no Python
# on the PATH, from a read-only folder whose name has spaces and non-Latin letters.
#
#   bash packaging/check_linux_bundle.sh PYTHON [ARCHIVE [FOLDER]]
#
# PYTHON has the project's dependencies and its `bundle` extra. With ARCHIVE, nothing is built.
# FOLDER receives a brief and a screenshot of the window.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=packaging/shell_steps.sh
. "$checkout/packaging/shell_steps.sh"
python=${1:?give the Python to build with}

install_qt_libraries
install_packages binutils xvfb xauth xdotool ${3:+imagemagick}

scratch=$(mktemp -d)
clean_up() {
  kill ${window_process:+"$window_process"} ${screen_process:+"$screen_process"} 2>/dev/null || true
  chmod -R u+w "$scratch"
  rm -rf "$scratch"
}
trap clean_up EXIT

if [ $# -lt 2 ]; then
  "$python" "$checkout/packaging/build.py" --folder "$scratch"
  expect "the checksum matches" env -C "$scratch/dist" sh -c 'sha256sum --check ./*.sha256'
  rm -rf "$scratch/build"
fi
program="$scratch/Мои программы 梅毒/SyphGUI"
home="$scratch/Ana María"
mkdir -p "${program%/*}" "$home/elsewhere"
tar -xzf "${2:-$(echo "$scratch"/dist/*.tar.gz)}" -C "${program%/*}"
chmod -R a+rX,a-w "${program%/*}"

# Root can write anywhere, so root runs the program as somebody else.
analyst=()
if [ "$(id -u)" = 0 ]; then
  chmod a+rx "$scratch"
  chown -R 65534:65534 "$home"
  analyst=(setpriv --reuid=65534 --regid=65534 --clear-groups)
fi
analyst+=(env -i -C "$home" HOME="$home" PATH=/nowhere LANG=C.UTF-8)
log=$home/.local/share/SyphGUI/logs/syphgui.log

# check_passes FAST_SOLVER [OPTION or VARIABLE=VALUE for env]...
check_passes() {
  local result
  result=$("${analyst[@]}" "${@:2}" "$program/syphgui" check --json --out "$home/out") ||
    { cat "$log"; return 1; }
  echo "${result%%, \"checks\"*}}"
  [[ $result = *'"failed": 0,'*"\"fast_solver\": $1,"* ]]
}

expect "check passes, with the fast solver" check_passes true
expect "it draws its chart" test -s "$home/out/verification.png"
compiled=$(compiled_files "$home/.cache/SyphGUI")
expect "the compiled solver is kept" test -n "$compiled"
expect "check passes with the JIT turned off" check_passes false SYPHGUI_NO_JIT=1
expect "check passes with no folder for the cache" check_passes true SYPHGUI_CACHE="$program/cache"
expect "it writes a brief in French" \
  "${analyst[@]}" "$program/syphgui" report zambia --language fr --out "$home/brief"
expect "for Word too" test -s "$home/brief/brief.docx"
expect "with its slides" test -s "$home/brief/slides.pptx"
expect "and its budget" test -s "$home/brief/budget.xlsx"

window_is_open() { xdotool search --name '^gumel.* SyphGUI$' >/dev/null; }
solver_is_loaded() { [ -n "$(find "$home/.cache" -name ready -newer "$scratch/display")" ]; }
cp "$checkout/resources/examples/more-condoms.json" "$home/elsewhere/gumel пример.syphgui"
start_screen "$scratch"
"${analyst[@]}" DISPLAY="$DISPLAY" /usr/bin/env -C "$home/elsewhere" "$program/SyphGUI-desktop" \
  "gumel пример.syphgui" &
window_process=$!
expect "the window opens a project" within 120 window_is_open
expect "the window loads the solver" within 120 solver_is_loaded
if [ $# -gt 2 ]; then
  mkdir -p "$3"
  cp -r "$home/brief" "$3"
  import -window root "$3/window.png"
fi
expect "it was not compiled again, by the other executable in another folder" \
  test "$compiled" = "$(compiled_files "$home/.cache/SyphGUI")"
expect "nothing was logged" diff /dev/null "$log"

# From Linux 6.3 a process can give up, for itself and what it starts, the right to run code that
# it has written. That is how a locked-down computer looks to a JIT compiler.
locked_down='import ctypes, os, sys
if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0): sys.exit(1)  # PR_SET_MDWE
os.execvp(sys.argv[1], sys.argv[1:])'
if "$python" -c "$locked_down" true; then
  analyst=("$python" -c "$locked_down" "${analyst[@]}")
  expect "check passes where the system forbids a JIT" check_passes false
else
  echo "skipped: this kernel cannot forbid a JIT"
fi

for library in numpy pyqtgraph python-docx python-pptx pillow XlsxWriter lxml openpyxl xlrd pyshp \
  convertdate PyMeeus nepali-datetime; do
  expect "the notices cover $library" grep -qi "^$library [0-9]" "$program/THIRD-PARTY-NOTICES.txt"
done
expect "PyMeeus can be replaced" test -s "$program/syphgui-runtime/pymeeus/Sun.py"
expect "no test oracle is shipped" \
  lacks grep -iE '^(sympy|casadi|libroadrunner|python-libsbml) ' "$program/THIRD-PARTY-NOTICES.txt"
expect "the manual is there" test -s "$program/syphgui-runtime/resources/docs/architecture.md"
echo "bundle: $passed passed, 0 failed"
