# Completions for regex. Put this in ~/.bashrc: eval "$(regex --generate bash)"

# Notes in the variables of _regex what follows the flag $1.
_regex_flag() {
    case $1 in
@CASES@
    esac
}

# Notes the flag in the word $1, and the value that is attached to it.
_regex_flag_word() {
    local cluster='^-[^-@LETTERS@]*([@LETTERS@])=?(.*)'
    if [[ $1 == --*=* ]]; then
        _regex_flag "${1%%=*}"
        value=${1#*=} awaits_value=
    elif [[ $1 =~ $cluster ]]; then
        value=${BASH_REMATCH[2]}
        _regex_flag "-${BASH_REMATCH[1]}"
        [[ $1 == *=* || $value ]] && awaits_value=
    else
        _regex_flag "$1"
    fi
}

# The words up to the cursor. Bash also cuts them at = and :, so pieces that touch are joined.
_regex_words() {
    local line=${COMP_LINE:0:COMP_POINT} piece blank
    for piece in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
        blank=${line%%[![:space:]]*}
        line=${line:${#blank}}
        [[ $blank || ${#words[@]} == 0 ]] && words+=("")
        words[${#words[@]}-1]+=${line:0:${#piece}}
        line=${line:${#piece}}
    done
}

_regex() {
    local words=() word value offer= choices= awaits_value= bare= flags_ended=
    local redirection='^[0-9&]?[<>]+(.*)'
    _regex_words
    for word in "${words[@]:1:${#words[@]}-2}"; do
        offer= choices=
        if [[ $awaits_value ]]; then
            awaits_value=
        elif [[ $word =~ $redirection ]]; then
            [[ ${BASH_REMATCH[1]} ]] || offer=files awaits_value=1
        elif [[ $flags_ended || $word != -?* ]]; then
            bare=files
        elif [[ $word == -- ]]; then
            flags_ended=1
        else
            _regex_flag_word "$word"
        fi
    done

    word=${words[${#words[@]}-1]} value=$word
    if [[ ! $awaits_value ]]; then
        offer= choices=
        if [[ $word =~ $redirection ]]; then
            offer=files
        elif [[ $flags_ended || $word != -* ]]; then
            offer=$bare
        elif [[ $word == --*=* || $word == -[!-]?* ]]; then
            _regex_flag_word "$word"
        else
            choices='@NAMES@'
        fi
    fi

    # $2 is the part of the word that is replaced. Files are left to readline, which quotes them.
    COMPREPLY=($(compgen -P "${2%"$value"}" -W "$choices" -- "$value"))
    [[ $offer ]] || compopt +o default 2> /dev/null
    return 0
}

complete -o default -F _regex regex
