# shellcheck shell=bash
# Uses the Windows build as a person would, from the installer to the uninstaller.
# scripts/check-windows sources this, and gives it $installer, $work, wine, fail and await.
# shellcheck disable=SC2154

# No code page holds all of these letters.
home='C:\Programme für Ürümqi\镜头'
drive=$work/wine/drive_c
programs=$drive/'Programme für Ürümqi/镜头'
pictures=$drive/'Снимки été/写真'
classes='HKCU\Software\Classes'
listing='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\ProxLens'

cli() { wine "$programs/proxlens-cli.exe" "$@"; }
registered() { wine reg query "$@" &>/dev/null; }
unregistered() { ! registered "$@"; }
field() { python3 -c 'import json, sys; print(json.load(sys.stdin)[sys.argv[1]])' "$1"; }
psnr() { cli compare "$1" "$2" --json | field psnr; }
# sharper RESTORED BLURRED TRUTH: by a decibel.
sharper() { python3 -c "exit(not $(psnr "$1" "$3") > $(psnr "$2" "$3") + 1)"; }
photograph_screen() { import -window root "$work/$1.png"; }

install_program() {
  rm -rf "$programs" "$pictures"
  # NSIS takes the rest of the line for the folder, spaces and all, without quotes.
  # shellcheck disable=SC2086
  wine "$installer" /S /D=$home
  [[ -f $programs/proxlens.exe && -f $programs/licences/qt6-base.txt ]] || fail "the installed files"
  registered "$listing" /v UninstallString || fail "the entry among the installed apps"
  registered "$classes\\.proxlens" || fail "the association of projects"
  registered "$classes\\.jpg\\OpenWithProgids" /v ProxLens.Picture || fail "'Open with' for JPEG"
}

use_command_line() {
  local blur=(--psf 'motion:length=11,angle=30') type
  cli convert sample:astronaut 'net ✓.png' --quiet
  cli simulate 'net ✓.png' -o 'flou ✗.png' "${blur[@]}" --noise gaussian:sigma=1.5 --quiet
  cli deblur 'flou ✗.png' -o 'чётко.png' "${blur[@]}" --quiet
  sharper 'чётко.png' 'flou ✗.png' 'net ✓.png' || fail "restoring"

  cp 'flou ✗.png' 'même.png'
  cli deblur 'même.png' -o 'MÊME.png' "${blur[@]}" --iterations 3 --quiet 2>/dev/null &&
    fail "an output that is the input, in capitals, was accepted"
  cmp 'même.png' 'flou ✗.png'

  for type in tif fits npy jpg webp; do
    cli convert 'net ✓.png' "写し.$type" --quiet
    cli info "写し.$type" | grep -q 512 || fail "reading .$type"
  done

  # The Command Prompt leaves wildcards to the program.
  cli batch '写し.*p*' -o 'всё' --psf gaussian:sigma=1 --prior none --iterations 2 --quiet
  (($(find 'всё' -name '写し*' | wc -l) >= 2)) || fail "a batch over a wildcard"

  # A cap that is too small is refused with the least that would do.
  local tiled=(deblur 'flou ✗.png' -o 'tuiles.png' "${blur[@]}" --prior hs --precision double) least
  least=$({ cli "${tiled[@]}" --memory 1M 2>&1 || true; } | grep -o '[0-9]\+M')
  (($(cli "${tiled[@]}" --memory "$least" --json | field tiles) > 1)) || fail "cutting into tiles"
  sharper 'tuiles.png' 'flou ✗.png' 'net ✓.png' || fail "restoring in tiles"

  cli reproduce sfbem-deblur -o 'étude' --quick --quiet
  [[ -s 'étude/sfbem-deblur-micro-plot-gap-by-iterations.png' ]] || fail "drawing plots"
}

# A thread that misses its wake-up hangs only now and then, at the program's end.
end_often() {
  for _ in {1..25}; do
    timeout 30 "$root/scripts/wine" "$programs/proxlens-cli.exe" deblur 'flou ✗.png' -o 'bref.png' \
      --psf none --noise gaussian:sigma=1 --prior none --iterations 1 --force --quiet ||
      fail "ending a short run"
  done
}

interrupt_a_run() {
  local status=0
  # Wine passes SIGINT on as Ctrl-C.
  timeout --preserve-status --signal INT 15 "$root/scripts/wine" "$programs/proxlens-cli.exe" \
    deblur 'flou ✗.png' -o 'arrêté.png' --psf motion:length=11,angle=30 --noise gaussian:sigma=1.5 \
    --prior hs:weight=0.05 --method ista --precision double --tolerance 0 --iterations 1000000 --quiet ||
    status=$?
  ((status == 130)) || fail "Ctrl-C gave the status $status"
  sharper 'arrêté.png' 'flou ✗.png' 'net ✓.png' || fail "saving after Ctrl-C"
}

window=(search --onlyvisible --name 'flou .* ProxLens')
press() { xdotool "${window[@]}" windowfocus --sync && xdotool key "$1"; }

use_window() {
  wine start "$(wine winepath -w "$programs/proxlens.exe")" "$(wine winepath -w 'flou ✗.png')"
  await 60 xdotool "${window[@]}"
  # It restores by itself, and a save waits for the result.
  sleep 10
  press ctrl+s
  await 30 xdotool search --name '^Save'
  sleep 2
  photograph_screen saving
  xdotool key Return
  await 180 test -f 'flou ✗-restored.png'
  sharper 'flou ✗-restored.png' 'flou ✗.png' 'net ✓.png' || fail "the window's picture"
  rm 'flou ✗-restored.png'
  photograph_screen window

  # What the window copies must run at the Command Prompt.
  press ctrl+shift+c
  sleep 1
  COPIED=$(xclip -selection clipboard -out) WINEPATH=$home wine cmd /c %COPIED%
  sharper 'flou ✗-restored.png' 'flou ✗.png' 'net ✓.png' || fail "the copied command"

  press ctrl+q
  await 30 bash -c '! pgrep -x proxlens.exe'
}

uninstall_program() {
  echo "A user's own file." >"$programs/notes.txt"
  wine "$programs/uninstall.exe" /S
  # It returns at once, and a copy of it does the work. This key goes last.
  await 60 unregistered "$listing"
  [[ $(ls "$programs") == notes.txt ]] || fail "the uninstaller left: $(ls "$programs")"
  if registered "$classes\\.proxlens" ||
    registered "$classes\\.jpg\\OpenWithProgids" /v ProxLens.Picture; then
    fail "the uninstaller left keys in the registry"
  fi
}

installed() {
  install_program
  mkdir -p "$pictures"
  cd "$pictures" || exit
  use_command_line
  end_often
  interrupt_a_run
  use_window
  uninstall_program
}
