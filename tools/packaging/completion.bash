# shellcheck shell=bash
# Completes commands, options and choices from kerrata's own help, and file names otherwise.
_kerrata() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$1" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p')"
  else
    words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | awk -v previous="$previous" -v current="$current" '
      /^  -/ {
        sub(/^  /, ""); sub(/  .*/, ""); gsub(/,/, "")
        for (i = 1; i <= NF; i++) {
          if (current ~ /^-/ && $i ~ /^-/) print $i
          if ($i == previous && gsub(/\|/, " ", $NF)) { print $NF; exit }
        }
      }')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -o bashdefault -F _kerrata kerrata
