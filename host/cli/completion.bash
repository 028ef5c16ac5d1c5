# Completion for fissura. It asks the program, so it cannot fall out of step with it.
# shellcheck shell=bash
_fissura() {
  local current=${COMP_WORDS[COMP_CWORD]} program=${COMP_WORDS[0]} command=() words=""
  ((COMP_CWORD > 1)) && command=("${COMP_WORDS[1]}")
  ((COMP_CWORD > 2)) && [[ ${command[0]} =~ ^(fit|composite)$ ]] && command+=("${COMP_WORDS[2]}")

  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --sampler) words="auto grain event leap" ;;
    --device) words="auto cpu cuda" ;;
    --isa) words=$("$program" run --help | sed -n 's/.*Instruction set: //p' | tr -d ,) ;;
    --mu-factor) words="printed derived" ;;
    --csv) [[ ${command[0]} == show ]] && words=$("$program" show --help | sed -n 's/.*One of //p' | tr -d ,) ;;
    example) words=$("$program" example | awk 'NR > 1 && /^  / { print $1 }') ;;
    *)
      if [[ $current == -* ]]; then
        words=$("$program" "${command[@]}" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+')
      else
        words=$("$program" "${command[@]}" --help 2>/dev/null |
          sed -nE '/^Subcommands:/I,$ s/^  ([a-z][a-z-]+) .*/\1/p')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _fissura fissura
