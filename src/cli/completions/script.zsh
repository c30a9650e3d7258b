#compdef regex
# Completions for regex. Save this as _regex in a directory of $fpath,
# or put this in ~/.zshrc, after compinit: eval "$(regex --generate zsh)"

_regex() {
    local -a flags=(
@FLAGS@
    )
    # -NUM is not offered, but must not be taken for the expression.
    _arguments -s -S : $flags '!*-'{0..9} '1: :_guard "^-*" EXPR' '*:FILE:_files'
}

if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    _regex "$@"
else
    compdef _regex regex
fi
